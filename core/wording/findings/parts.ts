/** What is said of a long test and of its parts. */
export const PART_WORDING = {
  'part-of-test': {
    code: 'incomplete',
    en: 'This run is only part {number} of a long test, so it cannot pass by itself. The verdict is in the report of the whole test.',
    es: 'Este ensayo es solo la parte {number} de un ensayo largo, así que no puede aprobarse por sí solo. El veredicto está en el informe del ensayo completo.',
  },
  'needs-whole-run': {
    code: 'incomplete',
    en: 'The metric “{term}” needs the whole recording at once, so a test in parts cannot measure it.',
    es: 'La métrica «{term}» necesita todo el registro a la vez, así que no se puede medir en un ensayo por partes.',
  },
  'test-unfinished': {
    code: 'incomplete',
    en: 'The test is not finished: no part after part {number} is sealed.',
    es: 'El ensayo no ha terminado: no hay ninguna parte sellada después de la parte {number}.',
  },
  'part-missing': {
    code: 'incomplete',
    en: 'Part {number} is missing or damaged, so its cycles are not known.',
    es: 'La parte {number} falta o está dañada, así que no se conocen sus ciclos.',
  },
  'part-void': {
    code: 'incomplete',
    en: 'Part {number} is void.',
    es: 'La parte {number} está anulada.',
  },
  'part-unlinked': {
    code: 'incomplete',
    en: 'Part {number} does not follow from the part before it.',
    es: 'La parte {number} no es continuación de la parte anterior.',
  },
  'part-differs': {
    code: 'conditions',
    en: 'Part {number} has another bench file, procedure, settings, method or campaign than the part before it. Correct all the parts alike.',
    es: 'La parte {number} tiene otro archivo de banco, procedimiento, ajustes, método o campaña que la anterior. Corrija todas las partes por igual.',
  },
  'part-lacks-channel': {
    code: 'gap',
    en: '{channel} has no samples in part {number}.',
    es: '{channel} no tiene muestras en la parte {number}.',
  },
  'seam-disagrees': {
    code: 'ambiguous',
    en: 'Part {number} and the part before it read “{term}” differently where they overlap, so one may be lost or counted twice.',
    es: 'La parte {number} y la anterior leen «{term}» de forma distinta donde se solapan, así que uno pudo perderse o contarse dos veces.',
  },
  'cycle-across-parts': {
    code: 'incomplete',
    en: 'A cycle of “{term}” that begins at {at} in part {number} outlasts that part. It is counted, but it cannot be judged.',
    es: 'Un ciclo de «{term}» que empieza en {at} de la parte {number} dura más que esa parte. Se cuenta, pero no se puede evaluar.',
  },
} as const;
