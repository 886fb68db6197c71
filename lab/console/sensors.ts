import { adjustmentsOf } from '../../core/bench/adjustment.js';
import type { Site } from '../../core/site/site.js';
import type { Language } from '../../core/wording/language.js';
import type { DiscardRequest } from '../../dashboards/console/api/sensors.js';
import { benchAmong, Refusal } from '../../dashboards/console/server/backend.js';
import type { ConsoleAccess } from '../../dashboards/console/server/guard.js';
import type { SensorBackend } from '../../dashboards/console/server/sensor-routes.js';
import { curveOf, sensorNames, sensorOf } from '../sensors/averaging.js';
import { calibrationOf, discardPoints, saveCalibration, takePoint } from '../sensors/calibrate.js';
import type { LiveBench } from '../sensors/listening.js';
import { SensorRefusal } from '../sensors/refusals.js';
import { zeroChannels } from '../sensors/zero.js';
import { EditConflict, isShipped } from '../site/bench-edit.js';
import type { BenchesOptions } from './benches.js';
import { checkEditing, mayEdit } from './editing.js';

/** Zeroing and calibrating, for the console. */
export function sensorsOf(site: Site, access: ConsoleAccess, parts: BenchesOptions): SensorBackend {
  const { benches, recorder, journal } = parts;
  const { data } = site;
  const named = (name: string) => benchAmong(benches, (bench) => bench.name, name);
  const pathOf = (name: string) => recorder.status(named(name).name).benchFile?.path ?? '';
  /** By bench, the last of the requests that wait their turn: each must see the file that the one before left. */
  const turns = new Map<string, Promise<unknown>>();

  const action =
    <Request, Reply>(work: (live: LiveBench, request: Request) => Reply | Promise<Reply>) =>
    async (name: string, request: Request & { lang: Language }): Promise<Reply> => {
      checkEditing(site, access);
      const live = { name, path: pathOf(name), data, journal, status: () => recorder.status(name) };
      const mine = Promise.allSettled([turns.get(name)]).then(() => {
        recorder.refresh(name);
        return work(live, request);
      });
      turns.set(name, mine);
      return mine.catch((error: unknown) => {
        if (error instanceof EditConflict) throw new Refusal(409, error.message);
        if (!(error instanceof SensorRefusal)) throw error;
        throw new Refusal(error.kind === 'state' ? 409 : 400, error.text[request.lang]);
      });
    };

  return {
    list(name) {
      const bench = named(name);
      const sensors = sensorNames(bench).map((channel) => ({
        ...calibrationOf(data, bench, channel),
        ...adjustmentsOf(sensorOf(bench, channel)),
        encoder: curveOf(bench, channel).type === 'encoder',
      }));
      return { locked: isShipped(pathOf(name)) ? 'shipped' : mayEdit(site, access) ? null : 'not-allowed', sensors };
    },
    zero: action(zeroChannels),
    point: action(takePoint),
    discard: action(({ name }, request: DiscardRequest) => discardPoints(data, named(name), request)),
    save: action(saveCalibration),
  };
}
