import type { Phrases } from './phrases.js';

/** Campaigns, their plans and their notes. */
export const CAMPAIGNS: Phrases = {
  "a campaign's name takes 1 to 200 characters, with no space at either end":
    'el nombre de una campaña lleva de 1 a 200 caracteres, sin espacios en los extremos',
  "a campaign's name needs more than dots": 'el nombre de una campaña no puede ser solo puntos',
  'there is no campaign {a} in {b}; "campaign list" shows those there are': 'no hay ninguna campaña {a} en {b}',
  'campaign {a} has no plan': 'la campaña {a} no tiene plan',
  'campaign {a} already has a plan, which never changes; choose another name':
    'la campaña {a} ya tiene un plan, que no cambia nunca; elija otro nombre',
  'the plan of campaign {a} is not in the ledger; restore the latest ledger.db':
    'el plan de la campaña {a} no está en el libro de registro; restaure el último ledger.db',
  'the plan of campaign {a}, stored on {b}, has changed in {c}; restore that file from a backup':
    'el plan de la campaña {a}, guardado el {b}, ha cambiado en {c}; restaure ese archivo de una copia de seguridad',
  'the plan of campaign {a}, stored on {b}, is missing from {c}; restore that file from a backup, or give "campaign start" the same plan and bench file again':
    'el plan de la campaña {a}, guardado el {b}, falta en {c}; restaure ese archivo de una copia de seguridad, o inicie de nuevo la campaña con el mismo plan y archivo de banco',
  '{a} cannot be read, and {b} a run of campaign {c}; restore its folder from a backup. If it is lost for good, "benchcert void {d}" puts that on record':
    'no se puede leer {a}, del que depende la campaña {c}; restaure su carpeta de una copia de seguridad. Si se perdió para siempre, "benchcert void {d}" deja constancia',
  '{a} and {b} hold the same recording; void one of them':
    '{a} y {b} contienen el mismo registro; anule uno de los dos',
  'give the text of the note, --wear, or both': 'escriba la nota, una medida de desgaste, o ambas',
  'a note takes up to 4000 characters, {#a} --wear, and 1 to 200 for --operator':
    'una nota admite hasta 4000 caracteres, {a} medidas de desgaste y un nombre de 1 a 200 caracteres',
  '--wear {a} must look like WHAT=VALUE, such as "Lining=12.4 mm"':
    'la medida {a} necesita un punto medido y un valor, como Pastilla y 12,4 mm',
  '--wear {a} needs a unit, such as mm or g': 'la medida {a} necesita una unidad, como mm o g',
  '{a} was measured in {b} before; use a like unit, or another name':
    '{a} se midió antes en {b}; use una unidad del mismo tipo, u otro nombre',
  'needs a min, a max or both': 'necesita min, max o ambos',
  'min and max are of different kinds': 'min y max son magnitudes distintas',
  'min is above max': 'min es mayor que max',
  'this block counts whole runs, so give "runs" instead': 'este bloque cuenta ensayos enteros, así que use "runs"',
  'this block counts single stops, so give "stops" instead': 'este bloque cuenta frenadas, así que use "stops"',
  'must be fewer than the {a}': 'debe ser menor que {a}',
  'has nothing to be judged by; give it limits': 'no tiene con qué juzgarse; póngale límites (limits)',
  'has a name of more than 60 characters': 'tiene un nombre de más de 60 caracteres',
  'names a part that is also given outside it': 'nombra una pieza que también figura fuera',
  'needs at least one block': 'necesita al menos un bloque',
};
