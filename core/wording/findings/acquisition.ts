/** What the recorder and the file readers notice. */
export const ACQUISITION_WORDING = {
  'frames-missing': {
    code: 'gap',
    en: '{count} frames from source {source} never arrived.',
    es: '{count} tramas de la fuente {source} nunca llegaron.',
  },
  'frames-damaged': {
    code: 'gap',
    en: '{count} frames from source {source} were damaged on disk, and their samples are lost.',
    es: '{count} tramas de la fuente {source} se dañaron en el disco y sus muestras se perdieron.',
  },
  'journal-damaged': {
    code: 'gap',
    en: "The recorder's journal was damaged before this run was sealed, so samples may be missing.",
    es: 'El diario del registrador se dañó antes de sellar este ensayo, por lo que pueden faltar muestras.',
  },
  'samples-dropped': {
    code: 'gap',
    en: 'Source {source} had to drop samples during this run, because its spool was full.',
    es: 'La fuente {source} tuvo que descartar muestras durante este ensayo porque su cola estaba llena.',
  },
  'source-behind': {
    code: 'incomplete',
    en: 'The run was closed before source {source} had delivered up to its end.',
    es: 'El ensayo se cerró antes de que la fuente {source} entregara sus datos hasta el final.',
  },
  'run-cut': {
    code: 'incomplete',
    en: 'Source {source} was stopped before the end of its run.',
    es: 'La fuente {source} se detuvo antes del final de su ensayo.',
  },
  'two-sources': {
    code: 'conditions',
    en: 'Sources {kept} and {source} both sent {channel} at the same time; that of {source} was left out.',
    es: 'Las fuentes {kept} y {source} enviaron {channel} a la vez; se omitió el de {source}.',
  },
  'wrong-unit': {
    code: 'gap',
    en: 'Source {source} sent {channel} in "{unit}", which does not fit that channel; it was left out.',
    es: 'La fuente {source} envió {channel} en "{unit}", que no corresponde a ese canal; se omitió.',
  },
  'clock-stepped-back': {
    code: 'clock',
    en: 'The clock of {source} stepped back by {step}.',
    es: 'El reloj de {source} retrocedió {step}.',
  },
  'clock-offset': {
    code: 'clock',
    en: "The clock of {source} was {offset} from the recorder's; its times are as it gave them.",
    es: 'El reloj de {source} difería {offset} del reloj del registrador; sus tiempos se conservan tal cual.',
  },
  'clocks-apart': {
    code: 'clock',
    en: 'The clocks of {source} and {other} were {offset} apart, so their channels do not line up in time.',
    es: 'Los relojes de {source} y {other} diferían {offset}, por lo que sus canales no coinciden en el tiempo.',
  },
  'clock-unmeasured': {
    code: 'clock',
    en: 'The clock of {source} could not be measured, so its channels may not line up with the others.',
    es: 'No se pudo medir el reloj de {source}, por lo que sus canales podrían no coincidir con los demás.',
  },
  'device-unheard': {
    code: 'gap',
    en: 'The recorder was not listening for part of the run, and what {source} published meanwhile is lost.',
    es: 'El registrador no escuchó durante parte del ensayo, y lo que {source} publicó entretanto se perdió.',
  },
  'device-silent': {
    code: 'gap',
    en: 'Source {source} sent nothing for the last {time} of the run.',
    es: 'La fuente {source} no envió nada en los últimos {time} del ensayo.',
  },
  'trigger-timed-out': {
    code: 'incomplete',
    en: "The trigger's end condition did not come within {duration}, and the run was closed.",
    es: 'La condición de fin del disparador no se cumplió en {duration}, y el ensayo se cerró.',
  },
  'repeated-times': {
    code: 'clock',
    en: '{count} samples of {channel} repeat the time of the sample before them.',
    es: '{count} muestras de {channel} repiten el instante de la muestra anterior.',
  },
  'loop-broken': {
    code: 'gap',
    en: '{count} readings of {channel}, the first at {at}, show a broken or overdriven 4–20 mA loop and have no value.',
    es: '{count} lecturas de {channel}, la primera en {at}, indican un lazo de 4–20 mA abierto o saturado y no tienen valor.',
  },
  'off-table': {
    code: 'gap',
    en: '{count} readings of {channel}, the first at {at}, are off its calibration table and have no value.',
    es: '{count} lecturas de {channel}, la primera en {at}, quedan fuera de su tabla de calibración y no tienen valor.',
  },
  'values-recomputed': {
    code: 'calibration',
    en: '{channel} had been converted by another calibration; its values were computed again from its raw readings, by this bench file.',
    es: '{channel} se había convertido con otra calibración; sus valores se recalcularon a partir de sus lecturas en bruto, con este archivo de banco.',
  },
  'values-off-raw': {
    code: 'calibration',
    en: '{count} values of {channel}, the worst at {at}, do not follow from its raw readings and this bench file.',
    es: '{count} valores de {channel}, el peor en {at}, no se deducen de sus lecturas en bruto y de este archivo de banco.',
  },
  'raw-missing': {
    code: 'calibration',
    en: 'Source {source} sent {channel} without the raw readings that this bench file converts, so its calibration is unknown.',
    es: 'La fuente {source} envió {channel} sin las lecturas en bruto que convierte este archivo de banco, por lo que se desconoce su calibración.',
  },
  'conversion-unknown': {
    code: 'calibration',
    en: 'Source {source} converted {channel} by a calibration that this bench file does not have.',
    es: 'La fuente {source} convirtió {channel} con una calibración que no figura en este archivo de banco.',
  },
  'other-unit': {
    code: 'calibration',
    en: 'Source {source} took {channel} to be in "{unit}", and this bench file says "{declared}".',
    es: 'La fuente {source} interpretó {channel} en "{unit}", y este archivo de banco indica "{declared}".',
  },
  'not-numbers': {
    code: 'gap',
    en: '{count} stored values of {channel} are not numbers and were left out.',
    es: '{count} valores almacenados de {channel} no son números y se omitieron.',
  },
  'state-carried': {
    code: 'assumed',
    en: '{channel} was logged only when it changed; its first sample repeats the last state logged before the run.',
    es: '{channel} solo se registró al cambiar; su primera muestra repite el último estado registrado antes del ensayo.',
  },
  'column-misspelt': {
    code: 'unexplained',
    en: 'No column is {channel}, but column {number}, "{header}", has nearly that name and was ignored. Read it with --map {name}={number}, or confirm with --map {name}=- that it is something else.',
    es: 'Ninguna columna es {channel}, pero la columna {number}, "{header}", se llama casi igual y se ignoró. Léala con --map {name}={number}, o confirme con --map {name}=- que es otra cosa.',
  },
  'field-misspelt': {
    code: 'unexplained',
    en: 'No field is {channel}, but "{field}" has nearly that name and was ignored. Read it with --map {name}={field}, or confirm with --map {name}=- that it is something else.',
    es: 'Ningún campo es {channel}, pero "{field}" se llama casi igual y se ignoró. Léalo con --map {name}={field}, o confirme con --map {name}=- que es otra cosa.',
  },
  'file-cut-short': {
    code: 'incomplete',
    en: 'The file is cut short: it ends before its data do. The whole samples up to there were read.',
    es: 'El archivo está cortado: termina antes que sus datos. Se leyeron las muestras completas hasta ese punto.',
  },
  'start-assumed': {
    code: 'assumed',
    en: 'The file dates some channels, but not {names}. All were taken to start together.',
    es: 'El archivo fecha algunos canales, pero no {names}. Se supuso que todos empiezan a la vez.',
  },
  'last-line-unended': {
    code: 'incomplete',
    en: 'The last line of the file (line {line}) has no line end and may be cut short, so it was left out. If it is whole, end the line.',
    es: 'La última línea del archivo (línea {line}) no tiene fin de línea y puede estar cortada, por lo que se omitió. Si está completa, termine la línea.',
  },
  'last-line-cut': {
    code: 'incomplete',
    en: 'The last line of the file (line {line}) is cut short and was left out.',
    es: 'La última línea del archivo (línea {line}) está cortada y se omitió.',
  },
} as const;
