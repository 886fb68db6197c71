import type { Deed, LoggedStop } from '../../../../core/history/campaign.js';
import { roundToUncertainty } from '../../../../core/wording/display.js';
import type { CampaignLog } from '../../api/campaigns.js';
import { blockName } from '../bench/campaign.js';
import { words } from '../bench/wording.js';
import { type Child, h } from '../dom.js';
import { display, label, unitOf } from '../preferences.js';
import { card, table, verdictBadge, verdictWord } from '../widgets.js';
import { campaignWords } from './wording.js';

const deed = ({ by, at, reason }: Deed) => words().deed(by, at.slice(0, 10), reason);

const countsForNothing = ({ standing }: LoggedStop) => ['invalid', 'voided', 'moved'].includes(standing);

export function absencesCard({ absences }: CampaignLog): Child {
  const say = words();
  const absent = absences.map((one) =>
    h(
      'p',
      null,
      say.absence[one.kind](deed(one), one.run ?? ''),
      one.verdict && [h('br'), `${say.hadBeen} `, verdictWord(one.verdict)],
    ),
  );
  return absent.length > 0 && card(say.absences, absent);
}

/** A heading, and a cell for each stop, all in one unit. */
function metricColumn({ stops, values }: CampaignLog, name: string, index: number) {
  const metrics = values.map((row) => row[index]);
  const largest = metrics.reduce((most, metric) => Math.max(most, Math.abs(metric?.value ?? 0)), 0);
  const unit = unitOf(name, metrics.find(Boolean)?.unit ?? '', largest);
  const cells = metrics.map((metric, i): Child => {
    if (!metric) return '–';
    const { value, uncertainty } = roundToUncertainty(metric.value, metric.uncertainty, unit, display().language);
    const mark = countsForNothing(stops[i]) ? undefined : metric.verdict;
    return h(
      'div',
      { class: `measured ${countsForNothing(stops[i]) ? 'muted' : (mark ?? '')}` },
      `${metric.lower_bound ? '≥ ' : ''}${value}`,
      uncertainty && h('small', null, `± ${uncertainty}`),
      mark && h('small', null, mark === 'fail' ? campaignWords().beyond : campaignWords().doubtful),
    );
  });
  return { heading: unit.symbol ? `${label(name)} (${unit.symbol})` : label(name), cells };
}

export function logCard(campaign: CampaignLog): Child {
  const say = words();
  const columns = campaign.columns.map((name, i) => metricColumn(campaign, name, i));
  const rows = campaign.stops.map((stop, i) => [
    stop.number,
    [
      h('a', { href: `#/runs/${stop.run}` }, stop.run),
      h('div', null, stop.standing === 'voided' ? '–' : verdictBadge(stop.verdict)),
    ],
    [
      blockName(campaign, stop.block),
      h('small', null, say.standing[stop.standing], stop.out_of_order && `, ${say.outOfOrder}`),
      stop.moved && h('small', null, say.moved(stop.moved.to, deed(stop.moved))),
    ],
    ...columns.map(({ cells }) => cells[i]),
  ]);
  const headings = [...say.logColumns.slice(0, 3), ...columns.map(({ heading }) => heading)];
  return (
    rows.length > 0 &&
    card(
      campaign.counts === 'runs' ? say.runLog : say.log,
      h('div', { class: 'log' }, table(headings, rows)),
      h('p', null, h('small', null, campaignWords().logNote)),
    )
  );
}
