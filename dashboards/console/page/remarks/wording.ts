import { REMARK_LIMITS } from '../../../../core/run/remarks.js';
import { wording } from '../preferences.js';

const [mib, jpeg, png] = [
  REMARK_LIMITS.photoBytes / 2 ** 20,
  REMARK_LIMITS.pixels.jpeg / 1e6,
  REMARK_LIMITS.pixels.png / 1e6,
];

export const words = wording({
  en: {
    title: 'Photographs and remarks',
    text: 'Remark, or the photograph’s caption',
    by: 'Added by',
    camera: 'Take a photograph',
    file: 'Choose an image',
    discard: 'Discard the photograph',
    add: 'Add to the evidence',
    limits: `JPEG or PNG, up to ${mib} MiB. What is added cannot be changed or removed.`,
    empty: 'Write a remark, or choose a photograph.',
    longCaption: `A caption takes up to ${REMARK_LIMITS.caption} characters. Shorten it.`,
    tooLarge: `The photograph is too large. The limit is ${mib} MiB, and ${jpeg} megapixels for a JPEG or ${png} for a PNG.`,
    notPhoto: 'That file is not a whole, ordinary JPEG or PNG. Nothing was stored.',
    photo: 'Photograph',
    during: 'during the run',
    lost: 'Missing from the archive, or changed.',
    onOpen: 'For the run in progress.',
    onRun: (run: string) => `For run ${run}.`,
    noRun: 'Start a run first.',
    issuedBefore: (numbers: string) =>
      `Issued earlier, and so without all of these: ${numbers}. Issue again to print them.`,
  },
  es: {
    title: 'Fotografías y observaciones',
    text: 'Observación, o pie de la fotografía',
    by: 'Añadida por',
    camera: 'Tomar una fotografía',
    file: 'Elegir una imagen',
    discard: 'Descartar la fotografía',
    add: 'Añadir a las evidencias',
    limits: `JPEG o PNG, hasta ${mib} MiB. Lo añadido no se puede cambiar ni quitar.`,
    empty: 'Escriba una observación o elija una fotografía.',
    longCaption: `Un pie admite hasta ${REMARK_LIMITS.caption} caracteres. Acórtelo.`,
    tooLarge: `La fotografía es demasiado grande. El límite es de ${mib} MiB, y ${jpeg} megapíxeles en JPEG o ${png} en PNG.`,
    notPhoto: 'Ese archivo no es un JPEG o PNG corriente y completo. No se guardó nada.',
    photo: 'Fotografía',
    during: 'durante el ensayo',
    lost: 'Falta en el archivo, o ha cambiado.',
    onOpen: 'Para el ensayo en curso.',
    onRun: (run) => `Para el ensayo ${run}.`,
    noRun: 'Inicie primero un ensayo.',
    issuedBefore: (numbers) =>
      `Emitido antes, por lo que no las incluye todas: ${numbers}. Emita de nuevo para imprimirlas.`,
  },
});
