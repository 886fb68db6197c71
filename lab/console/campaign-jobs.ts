import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import type * as Api from '../../dashboards/console/api/campaigns.js';
import { benchAmong, Refusal } from '../../dashboards/console/server/backend.js';
import { campaignStatus } from '../campaign/campaigns.js';
import { campaignLog } from '../campaign/log.js';
import { addCampaignNote } from '../campaign/notes.js';
import { checkPlan, planFromText, shippedPlans } from '../campaign/plans.js';
import { openCampaign, storePlan } from '../campaign/progress.js';
import { withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { benchFrom } from '../site/benches.js';
import { existing } from './archive-jobs.js';

/** The bench files that the server has in force. */
type BenchTexts = readonly { readonly name: string; readonly text: string }[];

/** By name only: a plan from a request never names a file on this machine. */
const among = (benches: BenchTexts) => (name: string) =>
  benchFrom(benchAmong(benches, (one) => one.name, name).text, name);

export function campaignJobs(site: Site, notify?: Notify) {
  const opened = (name: string) => withArchive(site.data, (archive) => existing(() => openCampaign(archive, name)));
  return {
    shippedPlans,

    async campaignPlan(name: string): Promise<Api.PlanText> {
      const { stored } = await opened(name);
      if (!stored) throw new Refusal(404, `campaign ${quote(name)} has no plan`);
      return { text: stored.text };
    },

    checkPlan: (text: string, benches: BenchTexts) => checkPlan(text, among(benches)),

    beginCampaign({ name, text }: Api.BeginRequest, benches: BenchTexts) {
      // A browser takes these for folders, so the campaign's page could never be opened.
      if (/^\.\.?$/.test(name)) throw new InputError("a campaign's name needs more than dots");
      storePlan(site, name, () => ({ text, plan: planFromText(text, among(benches)) }), notify);
      return campaignStatus(site, name);
    },

    async campaignNote(name: string, request: Api.NoteRequest) {
      await opened(name);
      return addCampaignNote(site, name, request, notify);
    },

    campaignLog: (name: string) => withArchive(site.data, (archive) => existing(() => campaignLog(archive, name))),
  };
}
