const en = {
  notMeasured: 'not measured',
  wholeRecording: (time: string) => `whole recording, at ${time}`,
  tally: {
    events: (count: number) => `Events judged (${count})`,
    requirements: (count: number) => `Requirements (${count})`,
    counts: (passed: number, failed: number, others: number) =>
      `${passed} passed, ${failed} failed, ${others} undecided`,
    of: (count: number, total: number) => `${count} of ${total}`,
    alike: (count: number) => `(The first of ${count} like it.)`,
  },
  verdictLabel: 'Verdict',
  verdict: { pass: 'PASS', fail: 'FAIL', inconclusive: 'INCONCLUSIVE', invalid: 'INVALID', none: 'NOT JUDGED' },
  meaning: {
    pass: 'Every requirement listed in this certificate is met.',
    fail: 'At least one requirement is not met.',
    inconclusive: 'The data does not show whether every requirement is met.',
    invalid: 'This run cannot be judged, and is no evidence of conformity.',
    none: 'No requirement applies. This certificate states measured values only.',
  },
  reason: {
    pass: (metric: string, value: string, limit: string) => `${metric}: ${value} meets the limit ${limit}.`,
    fail: (metric: string, value: string, limit: string) => `${metric}: ${value} does not meet the limit ${limit}.`,
    undecided: (metric: string, value: string, limit: string) =>
      `${metric}: ${value} cannot be decided against the limit ${limit}.`,
    notMeasured: (metric: string, limit: string) => `${metric} was not measured; its limit is ${limit}.`,
    events: (worst: number, count: number, total: number) =>
      count > 1 ? `${count} of ${total} events; the worst is ${worst}` : `event ${worst}`,
    more: (count: number) => `And ${count} more: see the requirements and the findings.`,
  },
};

const es: typeof en = {
  notMeasured: 'sin medir',
  wholeRecording: (time) => `todo el registro, en ${time}`,
  tally: {
    events: (count) => `Eventos evaluados (${count})`,
    requirements: (count) => `Requisitos (${count})`,
    counts: (passed, failed, others) => `cumplen ${passed}, no cumplen ${failed}, sin decidir ${others}`,
    of: (count, total) => `${count} de ${total}`,
    alike: (count) => `(El primero de ${count} semejantes.)`,
  },
  verdictLabel: 'Veredicto',
  verdict: {
    pass: 'CUMPLE',
    fail: 'NO CUMPLE',
    inconclusive: 'NO CONCLUYENTE',
    invalid: 'NO VÁLIDO',
    none: 'SIN EVALUAR',
  },
  meaning: {
    pass: 'Se cumplen todos los requisitos que figuran en este certificado.',
    fail: 'Al menos un requisito no se cumple.',
    inconclusive: 'Los datos no permiten saber si se cumplen todos los requisitos.',
    invalid: 'Este ensayo no puede evaluarse y no demuestra conformidad.',
    none: 'No se aplica ningún requisito. Solo se declaran valores medidos.',
  },
  reason: {
    pass: (metric, value, limit) => `${metric}: ${value} cumple el límite ${limit}.`,
    fail: (metric, value, limit) => `${metric}: ${value} no cumple el límite ${limit}.`,
    undecided: (metric, value, limit) => `${metric}: ${value} no permite decidir frente al límite ${limit}.`,
    notMeasured: (metric, limit) => `${metric}: no se midió; su límite es ${limit}.`,
    events: (worst, count, total) =>
      count > 1 ? `${count} de ${total} eventos; el peor es el ${worst}` : `evento ${worst}`,
    more: (count) => `Y ${count} más: véanse los requisitos y los hallazgos.`,
  },
};

/** A verdict and its reasons read the same on the certificate and in the console. */
export const VERDICT_WORDING = { en, es };
