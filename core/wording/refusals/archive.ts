import type { Phrases } from './phrases.js';

/** Trouble with the archive, the disk and the databases. */
export const ARCHIVE: Phrases = {
  '{+a} ({b}); {+c}': '{a} ({b}); {c}',
  'the disk is full': 'el disco está lleno',
  "this user's share of the disk is full": 'la cuota de disco de este usuario está llena',
  'free some room on it, but delete nothing in the data folder, and try again':
    'libere espacio, sin borrar nada de la carpeta de datos, e inténtelo de nuevo',
  'the file is larger than this disk or this user may have':
    'el archivo es mayor de lo que admite este disco o este usuario',
  'use another disk, or raise the limit': 'use otro disco, o suba el límite',
  'the disk is full, failing or disconnected': 'el disco está lleno, falla o está desconectado',
  "check its free room, this user's quota and its connection, and try again":
    'revise su espacio libre, la cuota de este usuario y su conexión, e inténtelo de nuevo',
  'a folder cannot be made': 'no se puede crear una carpeta',
  'check that the disk is there, and is neither read-only nor full':
    'compruebe que el disco está conectado, y que no es de solo lectura ni está lleno',
  'the disk is read-only': 'el disco es de solo lectura',
  'make it writable, or work on a copy on another disk':
    'permita escribir en él, o trabaje sobre una copia en otro disco',
  'a database cannot be opened for writing': 'no se puede abrir una base de datos para escribir',
  'check that the disk is neither read-only nor full, and that this user may write to the data folder':
    'compruebe que el disco no es de solo lectura ni está lleno, y que este usuario puede escribir en la carpeta de datos',
  'another program has locked a database': 'otro programa ha bloqueado una base de datos',
  'let it finish or close it, and try again': 'deje que termine o ciérrelo, e inténtelo de nuevo',
  'a database is damaged': 'una base de datos está dañada',
  'keep the data folder as it is, run "benchcert verify", and restore a backup into a new folder':
    'deje la carpeta de datos como está, ejecute "benchcert verify" y restaure una copia de seguridad en una carpeta nueva',
  'this user may not use the file': 'este usuario no tiene permiso para usar el archivo',
  "check its and its folder's permissions, or run as its owner":
    'revise sus permisos y los de su carpeta, o ejecute como su propietario',
  'the file is in use or protected': 'el archivo está en uso o protegido',
  'close any program that has it open, check its permissions, and try again':
    'cierre el programa que lo tenga abierto, revise sus permisos e inténtelo de nuevo',
  'there is no archive in {a}; check --data': 'no hay un archivo de ensayos en {a}; revise --data',
  'there is no run {a} in {b}; give an id such as R00001': 'no existe el ensayo {a} en {b}; indique uno como R00001',
  'there is no run {a} in {b}': 'no existe el ensayo {a} en {b}',
  '{a} is not a run such as R00001': '{a} no es un ensayo como R00001',
  '{a} is read-only, so nothing can be added to it': '{a} es de solo lectura, así que no se le puede añadir nada',
  '{a}: {+b}; restore it from a backup': '{a}: {b}; restáurelo de una copia de seguridad',
  'has changed since it was sealed': 'ha cambiado desde que se selló',
  'is not JSON': 'no es JSON',
  damaged: 'está dañado',
  'another key': 'es otra clave',
  '{a} has changed or lost something at entry {#b}; {+c}': '{a} ha cambiado o perdido algo en el asiento {b}; {c}',
  '{a} is older than the runs: {b} is not in it; {+c}': '{a} es más antiguo que los ensayos: le falta {b}; {c}',
  '{a} is older than the runs: it ends at entry {#b}, and runs.db has seen entry {#d}; {+c}':
    '{a} es más antiguo que los ensayos: termina en el asiento {b}, y runs.db ha visto el {d}; {c}',
  '{a} is missing; restore it from a backup': 'falta {a}; restáurelo de una copia de seguridad',
  '{a} has changed since it was issued; restore it from a backup':
    '{a} ha cambiado desde que se emitió; restáurelo de una copia de seguridad',
  'has changed since it was read or sealed, so nothing new was sealed':
    'ha cambiado desde que se leyó o se selló, así que no se selló nada nuevo',
  '{a} is missing, though there are runs; {+b}': 'falta {a}, aunque hay ensayos; {b}',
  'restore its latest copy, or restore a whole backup into a new folder':
    'restaure su última copia, o una copia de seguridad completa en una carpeta nueva',
  'the ledger in {a} lacks these runs; restore it from a backup':
    'al libro de registro de {a} le faltan estos ensayos; restáurelo de una copia de seguridad',
  'the ledger lacks these runs; "verify" says what is wrong':
    'al libro de registro le faltan estos ensayos; "benchcert verify" dice qué ocurre',
  '{a} has format {b}; upgrade benchcert': '{a} tiene el formato {b}; actualice benchcert',
  '{a} has format {b}, and this benchcert reads up to {#c}; upgrade benchcert':
    '{a} tiene el formato {b}, y este benchcert lee hasta el {c}; actualice benchcert',
  '{a} cannot be read ({b}); run as the user who owns it': 'no se puede leer {a} ({b}); ejecute como su propietario',
  'this user may not read {a}; run as the user who owns it, or give another --data':
    'este usuario no puede leer {a}; ejecute como su propietario, o indique otro --data',
  '{a} is {+b}; restore it from a backup, or move it away, as it has signed nothing here':
    '{a} {b}; restáurelo de una copia de seguridad, o retírelo, ya que aquí no ha firmado nada',
  'the ledger is signed with the key {a}, but {b} is {+c}; restore that file from a backup or, if it is lost, change the key on the record with "benchcert keys change --reason TEXT --by NAME"':
    'el libro de registro está firmado con la clave {a}, pero {b} {c}; restaure ese archivo de una copia de seguridad o, si se perdió, cambie la clave con "benchcert keys change --reason TEXTO --by NOMBRE"',
  missing: 'falta',
};
