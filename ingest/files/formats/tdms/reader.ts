/** National Instruments' TDMS, as LabVIEW, DAQmx, DIAdem and FlexLogger write it. */
import type { TableFile } from '../../table.js';
import { withBytes } from '../binary/bytes.js';
import { channelTable } from '../binary/channel-table.js';
import type { BinaryChannel } from '../binary/channels.js';
import { readSamples } from './samples.js';
import { scalesOf } from './scales.js';
import { survey, type TdmsObject } from './survey.js';
import { STAMP, TEXT } from './types.js';
import { waveformTimes } from './waveform.js';

/** `/'group'/'channel'`, where a quote in a name is doubled. */
const CHANNEL_PATH = /^(\/'((?:[^']|'')*)')\/'((?:[^']|'')*)'$/;
const MAX_PATH_LENGTH = 2000;
/** DAQmx's names for units that we spell otherwise. */
const DAQMX_UNITS = new Map([
  ['Deg C', '°C'],
  ['Deg F', '°F'],
  ['Kelvins', 'K'],
  ['Amps', 'A'],
  ['Newtons', 'N'],
  ['Pounds', 'lbf'],
  ['Pascals', 'Pa'],
  ['Newton Meters', 'N·m'],
]);

function refusalOf({ storage, changed }: TdmsObject, scales: unknown): string | undefined {
  if (storage?.type === TEXT) return undefined;
  if (storage && !storage.type.read) {
    return `it holds ${storage.type.name} numbers, which benchcert doesn't read; write them as doubles`;
  }
  if (changed) return `its ${changed} changes part of the way through; save each part as a file of its own`;
  return typeof scales === 'string' ? `${scales}; save the file with scaled data in LabVIEW or DIAdem` : undefined;
}

export async function openTdms(path: string): Promise<TableFile> {
  const { objects, cut, size } = await withBytes(path, (file) => ({ ...survey(file), size: file.size }));
  const stored = new Map<BinaryChannel, { key: string; scales: readonly ((value: number) => number)[] }>();

  async function loadTogether(channels: readonly BinaryChannel[]): Promise<Float64Array[]> {
    const counts = new Map<string, number>();
    for (const channel of channels) {
      const key = stored.get(channel)?.key;
      if (key) counts.set(key, channel.count);
    }
    const samples = counts.size > 0 ? await withBytes(path, (file) => readSamples(file, size, counts)) : undefined;
    return Promise.all(
      channels.map((channel) => {
        const { key = '', scales = [] } = stored.get(channel) ?? {};
        const values = samples?.get(key);
        if (!values) return channel.load();
        for (const scale of scales) for (let k = 0; k < values.length; k++) values[k] = scale(values[k]);
        return values;
      }),
    );
  }

  for (const [key, object] of objects) {
    const [, groupKey, group, name] = (key.length <= MAX_PATH_LENGTH && CHANNEL_PATH.exec(key)) || [];
    if (groupKey === undefined || group === undefined || name === undefined) continue;
    const { properties, storage, count, lost } = object;
    const levels = [object, objects.get(groupKey), objects.get('/')].flatMap((level) => level?.properties ?? []);
    const scales = storage?.type === STAMP ? [] : scalesOf(levels, storage?.scaler);
    const unit = String(properties.get('unit_string') || properties.get('NI_UnitDescription') || '').trim();
    const channel: BinaryChannel = {
      name: name.replaceAll("''", "'"),
      group: group.replaceAll("''", "'"),
      unit: DAQMX_UNITS.get(unit) ?? unit,
      count,
      lost,
      holds: storage?.type === STAMP ? 'stamps' : storage?.type === TEXT ? 'text' : undefined,
      refusal: refusalOf(object, scales),
      ...waveformTimes(object),
      load: async () => (await loadTogether([channel]))[0],
    };
    stored.set(channel, { key, scales: typeof scales === 'string' ? [] : scales });
  }
  return channelTable({ path, format: 'NI TDMS', channels: [...stored.keys()], cut, loadTogether });
}
