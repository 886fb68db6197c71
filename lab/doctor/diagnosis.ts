/** `problem`: samples cannot arrive, would be lost, are read by the wrong bench file, or cannot serve a procedure. `warning`: they arrive, but a verdict may suffer. */
export interface Diagnosis {
  readonly subject: string;
  readonly status: 'ok' | 'warning' | 'problem';
  readonly message: string;
}

const of =
  (status: Diagnosis['status']) =>
  (subject: string, message: string): Diagnosis => ({ subject, status, message });

export const [ok, warning, problem] = [of('ok'), of('warning'), of('problem')];
