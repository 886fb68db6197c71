const en = {
  title: 'Photographs and remarks',
  columns: ['Added (UTC)', 'By', 'Remark'],
  photo: (number: number) => `Photograph ${number}`,
  during: 'during the run',
  entry: (entry: number) => `ledger entry ${entry}`,
  lostText: '[This text is missing from the archive, or has changed.]',
  lostPhoto: '[This photograph is missing from the archive, or has changed.]',
  fewer: (count: number) =>
    `Photographs for which there is no room here: ${count}. The evidence bundle holds them all.`,
};

const es: typeof en = {
  title: 'Fotografías y observaciones',
  columns: ['Añadida (UTC)', 'Por', 'Observación'],
  photo: (number) => `Fotografía ${number}`,
  during: 'durante el ensayo',
  entry: (entry) => `asiento ${entry}`,
  lostText: '[Este texto falta en el archivo, o ha cambiado.]',
  lostPhoto: '[Esta fotografía falta en el archivo, o ha cambiado.]',
  fewer: (count) => `Fotografías que no caben aquí: ${count}. El paquete de evidencias las contiene todas.`,
};

export const REMARK_WORDING = { en, es };
