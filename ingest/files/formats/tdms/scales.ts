/** The chain of scales that turns a channel's stored values into its unit. */
import { quote } from '../../../../core/errors.js';
import type { Property, Scaler } from './metadata.js';

export type Properties = ReadonlyMap<string, Property>;
type Scale = (value: number) => number;
/** One of the scale's own properties; NaN if it is missing. */
type Setting = (name: string) => number;

const STORED_VALUES = 0xffffffff;
const MAX_SCALES = 32;
const MAX_COEFFICIENTS = 32;
/** Newton's method has the last digit by then, over a platinum sensor's whole range. */
const RTD_STEPS = 6;
const LEADS_IN_CIRCUIT: Readonly<Record<number, number>> = { 2: 2, 3: 1, 4: 0 };

function polynomial(coefficients: readonly number[]): Scale | undefined {
  if (coefficients.length === 0 || !coefficients.every(Number.isFinite)) return undefined;
  return (x) => {
    let sum = 0;
    for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
    return sum;
  };
}

/** Volts to °C by Callendar and Van Dusen: R = R0 (1 + A T + B T² + C (T − 100) T³), with C only below 0 °C. */
function rtd(setting: Setting): Scale | undefined {
  const [current, r0, a, b, c] = ['Current_Excitation', 'R0_Nominal_Resistance', 'A', 'B', 'C'].map(setting);
  const leads = setting('Lead_Wire_Resistance') * LEADS_IN_CIRCUIT[setting('Resistance_Configuration')];
  if (!(current > 0 && r0 > 0 && a > 0 && Number.isFinite(b + c + leads))) return undefined;
  return (volts) => {
    const rise = (volts / current - leads) / r0 - 1;
    let t = (2 * rise) / (a + Math.sqrt(a * a + 4 * b * rise));
    for (let step = 0; rise < 0 && step < RTD_STEPS; step++) {
      t -= (a * t + b * t * t + c * (t - 100) * t ** 3 - rise) / (a + 2 * b * t + c * (4 * t - 300) * t * t);
    }
    return t;
  };
}

const SCALES = new Map<Property, (setting: Setting) => Scale | undefined>([
  ['Linear', (setting) => polynomial([setting('Y_Intercept'), setting('Slope')])],
  [
    'Polynomial',
    (setting) => {
      const length = setting('Coefficients_Size');
      if (!(length <= MAX_COEFFICIENTS)) return undefined;
      return polynomial(Array.from({ length }, (_, k) => setting(`Coefficients[${k}]`)));
    },
  ],
  ['RTD', rtd],
]);

const typeOf = (properties: Properties, index: number) => properties.get(`NI_Scale[${index}]_Scale_Type`);

function countScales(properties: Properties): number {
  let count = Number(properties.get('NI_Number_Of_Scales') ?? 0);
  for (const name of properties.keys()) {
    const index = /^NI_Scale\[(\d+)\]_Scale_Type$/.exec(name)?.[1];
    if (index !== undefined) count = Math.max(count, Number(index) + 1);
  }
  return count;
}

/** From the last scale back to the stored values. */
function follow(properties: Properties, scaler: Scaler | undefined): Scale[] | string {
  const chain: Scale[] = [];
  for (let index = countScales(properties) - 1; index !== STORED_VALUES; ) {
    const type = typeOf(properties, index);
    if (type === undefined) {
      const isStored = index === (scaler?.id ?? 0);
      return isStored ? chain : `its scale ${index} is missing`;
    }
    const make = SCALES.get(type);
    if (!make) return `it has a scale of type ${quote(String(type))}, which benchcert doesn't apply`;
    const prefix = `NI_Scale[${index}]_${type}_`;
    const setting = (name: string) => {
      const value = properties.get(prefix + name);
      return typeof value === 'number' ? value : Number.NaN;
    };
    const scale = make(setting);
    const source = setting('Input_Source');
    const isOpen = Number.isNaN(source) && typeOf(properties, index - 1) !== undefined;
    if (!scale || isOpen) return `its ${type} scale is incomplete`;
    if (chain.unshift(scale) > MAX_SCALES) return 'its scales go round in a circle';
    index = Number.isNaN(source) || source === -1 ? STORED_VALUES : source;
  }
  return chain;
}

/** The scales in the order they apply, or why there are none to trust. `levels` are the channel, its group and the file. */
export function scalesOf(levels: readonly Properties[], scaler: Scaler | undefined): Scale[] | string {
  const status = levels.map((level) => level.get('NI_Scaling_Status')).find((one) => one !== undefined);
  if (status === 'scaled' && !scaler?.counts) return [];
  const properties = levels.find((level) => countScales(level) !== 0);
  const chain = properties ? follow(properties, scaler) : [];
  if (typeof chain === 'string') return chain;
  if (scaler && scaler.inputs > 1) return `it is made of ${scaler.inputs} raw inputs, which benchcert doesn't combine`;
  const isRaw = scaler ? scaler.counts : status === 'unscaled';
  return isRaw && chain.length === 0 ? 'it holds raw values and no scale for them' : chain;
}
