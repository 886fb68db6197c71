const en = {
  title: 'Long-test report',
  end: 'End of report',
  id: 'Long test',
  length: 'Length',
  parts: 'Parts',
  part: 'Part',
  run: 'Run',
  from: 'From',
  cycles: 'Cycles',
  own: 'Its own cycles',
  manifest: 'SHA-256 of the manifest',
  lost: 'MISSING',
  voided: 'VOID',
  worstNote: 'Each row is the worst cycle with that outcome, and says how many had it.',
  blocks: (size: number) => `Highest and lowest of each ${size} cycles`,
  partsNote:
    'The parts overlap, and each cycle is counted in the part in which it begins. Counts of samples include the overlaps. A part’s own certificate never says pass. ' +
    'A time in a finding is from the start of its part. The samples and every cycle’s values are in the parts’ sealed runs.',
};

const es: typeof en = {
  title: 'Informe de ensayo largo',
  end: 'Fin del informe',
  id: 'Ensayo largo',
  length: 'Duración',
  parts: 'Partes',
  part: 'Parte',
  run: 'Ensayo',
  from: 'Desde',
  cycles: 'Ciclos',
  own: 'Sus propios ciclos',
  manifest: 'SHA-256 del manifiesto',
  lost: 'FALTA',
  voided: 'ANULADA',
  worstNote: 'Cada fila es el peor ciclo con ese resultado, e indica cuántos lo tuvieron.',
  blocks: (size) => `Máximo y mínimo de cada ${size} ciclos`,
  partsNote:
    'Las partes se solapan, y cada ciclo se cuenta en la parte en que empieza. El número de muestras incluye los solapes. El certificado de una parte nunca la da por aprobada. ' +
    'Los tiempos de un hallazgo se cuentan desde el inicio de su parte. Las muestras y los valores de cada ciclo están en los ensayos sellados de las partes.',
};

export const PARTS_WORDING = { en, es };
