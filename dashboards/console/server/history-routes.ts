import type { FastifyInstance } from 'fastify';
import type { HistoryBackend, Subject } from './backend.js';
import * as requests from './requests.js';
import { type Named, read, readQuery, sendDownload } from './requests.js';

export function addHistoryRoutes(app: FastifyInstance, history: HistoryBackend): void {
  app.get('/api/campaigns', async () => history.campaigns());
  app.get<Named>('/api/campaigns/:name', async ({ params }) => history.campaign(params.name));

  app.get('/api/runs', async ({ query }) => history.runs(readQuery(requests.filter, query)));
  app.get<Named>('/api/runs/:name', async ({ params }) => history.run(params.name));
  app.get<Named>('/api/runs/:name/plots', async ({ params, query }) =>
    history.plots(params.name, readQuery(requests.window, query)),
  );
  app.get<Named>('/api/runs/:name/verify', async ({ params }) => history.verify(params.name));
  app.get<Named>('/api/runs/:name/csv', async ({ params }, reply) =>
    sendDownload(reply, await history.csv(params.name)),
  );

  app.get('/api/overlay', async ({ query }) => {
    const { runs, ...window } = readQuery(requests.overlay, query);
    return history.overlay(runs.split(','), window);
  });
  app.get('/api/trends', async () => history.metrics());
  app.get<Named>('/api/trends/:name', async ({ params, query }) =>
    history.trend(params.name, readQuery(requests.filter, query)),
  );

  const addDocuments = (base: string, document: string, subjectOf: (name: string) => Subject) => {
    app.get<Named>(`${base}/${document}`, async ({ params, query }, reply) =>
      sendDownload(reply, await history.document(subjectOf(params.name), readQuery(requests.document, query))),
    );
    app.get<Named>(`${base}/bundle`, async ({ params }, reply) =>
      sendDownload(reply, await history.bundle(subjectOf(params.name))),
    );
    app.get<Named>(`${base}/xlsx`, async ({ params }, reply) =>
      sendDownload(reply, await history.xlsx(subjectOf(params.name))),
    );
    app.post<Named>(`${base}/issue`, async ({ params, body }) =>
      history.issue(subjectOf(params.name), read(requests.issue, body)),
    );
  };
  addDocuments('/api/runs/:name', 'certificate', (run) => ({ run }));
  addDocuments('/api/campaigns/:name', 'report', (campaign) => ({ campaign }));
}
