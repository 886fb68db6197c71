import type { Phrases } from './phrases.js';

/** A data file that is empty, damaged, too large or of a kind that is not read. */
export const FORMATS: Phrases = {
  'is empty; check that the recording was saved': 'está vacío; compruebe que se guardó el registro',
  'has no rows of data; check the export': 'no tiene filas de datos; revise la exportación',
  'has no samples; check the export': 'no tiene muestras; revise la exportación',
  'is over the limit of {#a} million values; split it': 'supera el límite de {a} millones de valores; divídalo',
  'the file is over the limit of {#a} million values; split it':
    'el archivo supera el límite de {a} millones de valores; divídalo',
  'it is over the limit of {#a} million samples in a channel; split the file':
    'supera el límite de {a} millones de muestras en un canal; divida el archivo',
  'is damaged: {a}; copy or export it again': 'está dañado ({a}); cópielo o expórtelo de nuevo',
  'is cut short before its first sample; copy it again': 'está cortado antes de su primera muestra; cópielo de nuevo',
  'is {+a}': 'es {a}',
  'a binary file, not a table in text; save or export its data as CSV':
    'un archivo binario, no una tabla de texto; guarde o exporte sus datos como CSV',
  'a binary file, but not one of catman 5 or later; export its data as ASCII or CSV':
    'un archivo binario, pero no de catman 5 o posterior; exporte sus datos como ASCII o CSV',
  'a MATLAB file older than version 5, or a damaged one; load it in MATLAB or Octave and save it with -v7':
    'un archivo de MATLAB anterior a la versión 5, o dañado; ábralo en MATLAB u Octave y guárdelo con -v7',
  'an Excel binary workbook (.xlsb); save it as .xlsx or CSV':
    'un libro binario de Excel (.xlsb); guárdelo como .xlsx o CSV',
  'a zip archive; unpack it, and give the files inside as CSV':
    'un archivo zip; descomprímalo y use los CSV que contiene',
  "is a compressed catman file, which benchcert doesn't read; save it uncompressed":
    'es un archivo de catman comprimido, que benchcert no lee; guárdelo sin comprimir',
  "is a MATLAB 7.3 file (HDF5), which benchcert doesn't read; load it in MATLAB and save it with -v7":
    'es un archivo de MATLAB 7.3 (HDF5), que benchcert no lee; ábralo en MATLAB y guárdelo con -v7',
  'is an MDF file that its logger never finalised; open it in asammdf or CANape and save it again':
    'es un archivo MDF que su registrador no cerró; ábralo en asammdf o CANape y guárdelo de nuevo',
  'is a Parquet file cut short, and only its end says what its columns are; copy it again':
    'es un archivo Parquet cortado, y solo su final describe las columnas; cópielo de nuevo',
  'has no sheet {a}; its sheets are {b}': 'no tiene la hoja {a}; sus hojas son {b}',
  'has numbers in several sheets: {a}; choose one with --sheet': 'tiene números en varias hojas: {a}; elija una',
  'has no numbers in any sheet; check that it was saved': 'no tiene números en ninguna hoja; compruebe que se guardó',
  'the workbook is over the limit of {a}; save the sheet as CSV':
    'el libro supera el límite de {a}; guarde la hoja como CSV',
  '{a}; open it in a spreadsheet and save it again, or as CSV':
    'no se puede leer el libro ({a}); ábralo en una hoja de cálculo y guárdelo de nuevo, o como CSV',
};
