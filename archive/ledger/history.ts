import type { Abandoning, EntryBody, Issuing, Noting, Remarking, Sealing, Voiding } from './entry.js';

export type Seal = EntryBody & Sealing;
export type Issue = EntryBody & Issuing;
export type Remarked = EntryBody & Remarking;
export type Void = EntryBody & Voiding;
export type IssuedCertificate = Issuing &
  Pick<EntryBody, 'sequence' | 'at' | 'by'> & { readonly replacedBy: string | null; readonly voided: string | null };

export const idOf = (name: string): string => name.split('.')[0];

/** A run that is in a campaign, or once was. */
export interface Member {
  /** Its last revision in the campaign. */
  readonly seal: Seal;
  /** Its revisions in the campaign before that one. */
  readonly earlier: readonly Seal[];
  /** The revision that took it out. */
  readonly moved: Seal | undefined;
  readonly voided: Void | undefined;
}

/** What a seal that names no campaign has in its folder. Undefined where that cannot be read. */
export type CampaignInFolder = (seal: Seal) => string | null | undefined;

/** What ledger entries add up to. It alone says what is void, what is superseded, and what a campaign holds. */
export class History {
  readonly bodies: EntryBody[] = [];
  readonly issues = new Map<string, Issue>();
  readonly remarks: Remarked[] = [];
  /** By the run's id, oldest first. */
  readonly revisions = new Map<string, Seal[]>();
  /** From the ledger, so that the id of a run whose folder is lost is not given again. */
  lastRunNumber = 0;
  private readonly voidRuns = new Map<string, Void>();
  private readonly voidCertificates = new Map<string, Void>();
  private readonly replacements = new Map<string, Issue>();
  private readonly inFolders = new Map<Seal, string | null | undefined>();

  constructor(private readonly campaignInFolder: CampaignInFolder) {}

  add(body: EntryBody): void {
    this.bodies.push(body);
    if (body.action === 'seal') {
      this.revisions.set(idOf(body.run), [...this.revisionsOf(body.run), body]);
      this.lastRunNumber = Math.max(this.lastRunNumber, Number(idOf(body.run).slice(1)) || 0);
    } else if (body.action === 'issue' || body.action === 'amend') {
      this.issues.set(body.certificate, body);
      for (const old of body.replaces) this.replacements.set(old, body);
    } else if (body.action === 'remark') {
      this.remarks.push(body);
    } else if (body.action === 'void') {
      if (body.run) this.voidRuns.set(body.run, body);
      if (body.certificate) this.voidCertificates.set(body.certificate, body);
    }
  }

  revisionsOf(idOrName: string): readonly Seal[] {
    return this.revisions.get(idOf(idOrName)) ?? [];
  }

  /** By its id, the latest revision; by its name, that revision. */
  seal(idOrName: string): Seal | undefined {
    return this.revisionsOf(idOrName).findLast(({ run }) => run === idOrName || !idOrName.includes('.'));
  }

  /** The latest revision of each part of a long test, in order. */
  partsOf(test: string): Seal[] {
    return [...this.revisions.values()].flatMap((all) => (all[0].part?.test === test ? all.slice(-1) : []));
  }

  successorOf(name: string): Seal | undefined {
    return this.revisionsOf(name).find(({ replaces }) => replaces === name);
  }

  voidOf(idOrName: string): Void | undefined {
    return this.voidRuns.get(idOf(idOrName));
  }

  /** The entry that withdrew a run's revision, and the one that superseded it. */
  withdrawalsOf(name: string): (Seal | Void)[] {
    return [this.successorOf(name), this.voidOf(name)].filter((entry) => entry !== undefined);
  }

  /** A run's photographs and remarks, oldest first. They belong to every revision. */
  remarksOn(idOrName: string): Remarked[] {
    const whileOpen = this.revisionsOf(idOrName)[0]?.remarks ?? [];
    return this.remarks.filter(({ run, sequence }) => run === idOf(idOrName) || whileOpen.includes(sequence));
  }

  /** The id of the run that it is on. Undefined for a campaign's, and until its run is sealed. */
  runOf({ run, run_key, sequence }: Remarked): string | undefined {
    if (run_key === undefined) return run;
    return [...this.revisions].find(([, [first]]) => first.remarks?.includes(sequence))?.[0];
  }

  /** Those on a campaign itself, then those on each of the runs. */
  remarksFor({ runs, campaign }: Pick<Issue, 'runs' | 'campaign'>): Remarked[] {
    const own = campaign === undefined ? [] : this.remarks.filter((remark) => remark.campaign === campaign);
    return [...own, ...[...new Set(runs.map(idOf))].flatMap((id) => this.remarksOn(id))];
  }

  /** Those that a document would show, had they not come after it. They change no result, so it still stands. */
  remarksAfter(issue: Issue): Remarked[] {
    return this.remarksFor(issue).filter(({ sequence }) => sequence > issue.sequence);
  }

  certificate(number: string): IssuedCertificate | undefined {
    const issue = this.issues.get(number);
    if (!issue) return undefined;
    const voided =
      this.voidCertificates.get(number) ??
      (issue.campaign === undefined ? issue.runs.map((run) => this.voidOf(run)).find(Boolean) : undefined);
    return { ...issue, replacedBy: this.replacements.get(number)?.certificate ?? null, voided: voided?.reason ?? null };
  }

  /** Oldest first. */
  certificates(which: (issue: Issue) => boolean = () => true): IssuedCertificate[] {
    return [...this.issues.values()].filter(which).flatMap(({ certificate }) => this.certificate(certificate) ?? []);
  }

  /** The entries that voided or replaced a certificate itself. */
  endsOf(number: string): (Issue | Void)[] {
    return [this.replacements.get(number), this.voidCertificates.get(number)].filter((entry) => entry !== undefined);
  }

  /** Undefined where neither the entry nor its folder says. */
  campaignOf(seal: Seal): string | null | undefined {
    if (seal.campaign !== undefined) return seal.campaign;
    if (!this.inFolders.has(seal)) this.inFolders.set(seal, this.campaignInFolder(seal));
    return this.inFolders.get(seal);
  }

  /** Those with a plan, oldest first, then those that only runs name. */
  campaigns(): string[] {
    const planned = this.bodies.flatMap((body) => (body.action === 'plan' ? body.campaign : []));
    const named = this.bodies.flatMap((body) => (body.action === 'seal' && this.campaignOf(body)) || []);
    return [...new Set([...planned, ...named])];
  }

  /** A campaign's plan, notes and abandoned runs. */
  recordsOf(campaign: string): (EntryBody & (Noting | Abandoning))[] {
    return this.bodies.flatMap((body) =>
      (body.action === 'plan' || body.action === 'note' || body.action === 'abandon') && body.campaign === campaign
        ? body
        : [],
    );
  }

  /** In the order of their ids, as it was at entry `through`. */
  membersOf(campaign: string, through = Infinity): Member[] {
    return [...this.revisions.values()].flatMap((all) => {
      const revisions = all.filter(({ sequence }) => sequence <= through);
      const inside = revisions.filter((seal) => this.campaignOf(seal) === campaign);
      const seal = inside.pop();
      if (!seal) return [];
      const moved = revisions.at(revisions.indexOf(seal) + 1);
      const voided = this.voidOf(seal.run);
      return { seal, earlier: inside, moved, voided: voided && voided.sequence <= through ? voided : undefined };
    });
  }

  /**
   * The runs whose campaign nothing tells any more, and that may be of this one: those sealed since its plan or, where
   * runs came before the plan, at any time. A campaign that a later release began can hold none.
   */
  strayRuns(campaign: string): Seal[] {
    const plan = this.recordsOf(campaign).find(({ action }) => action === 'plan');
    const [first] = this.membersOf(campaign).map(({ seal }) => this.revisionsOf(seal.run)[0]);
    const older = first !== undefined && first.campaign === undefined && first.sequence < (plan?.sequence ?? Infinity);
    const since = older ? 0 : (plan?.sequence ?? Infinity);
    return [...this.revisions.values()].flatMap((revisions) => {
      const latest = revisions[revisions.length - 1];
      if (this.campaignOf(latest) !== undefined || this.voidOf(latest.run)) return [];
      const before = revisions.map((seal) => this.campaignOf(seal)).findLast((name) => name !== undefined);
      return (before === undefined ? latest.sequence > since : before === campaign) ? latest : [];
    });
  }

  /** The entries after `since` that change what a campaign's report would say. */
  changesTo(campaign: string, since: number): EntryBody[] {
    const ofRuns = this.membersOf(campaign).flatMap(({ seal, earlier, moved, voided }) => [
      ...earlier,
      seal,
      moved,
      // Once a run has moved, its fate is the other campaign's affair.
      moved && voided && moved.sequence < voided.sequence ? undefined : voided,
    ]);
    return [...ofRuns, ...this.recordsOf(campaign)]
      .filter((body) => body !== undefined)
      .filter(({ sequence }) => sequence > since)
      .sort((a, b) => a.sequence - b.sequence);
  }

  /** The revisions that counted in a campaign when its report was issued, and that the report lacks. */
  leftOutOf({ campaign, sequence, runs }: Pick<Issue, 'campaign' | 'sequence' | 'runs'>): string[] {
    if (campaign === undefined) return [];
    const counted = this.membersOf(campaign, sequence).filter(({ moved, voided }) => !moved && !voided);
    return counted.map(({ seal }) => seal.run).filter((name) => !runs.includes(name));
  }
}
