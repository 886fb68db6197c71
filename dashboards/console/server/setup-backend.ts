import type * as Api from '../api/setup.js';

/** Benches are named, and no request names a file. Whatever changes one is refused with 403 unless editing is on. */
export interface SetupBackend {
  info(): Promise<Api.SetupInfo>;
  create(request: Api.NewBenchRequest): Promise<Api.BenchFileReply>;
  file(bench: string): Api.BenchFileReply;
  check(bench: string, text: string): Api.CheckReply;
  trial(bench: string, text: string): Promise<Api.TrialReply>;
  save(bench: string, request: Api.SaveRequest): Promise<Api.BenchFileReply>;
  agents(bench: string): Api.AgentsReply;
  setAgent(bench: string, request: Api.AgentRequest): Promise<Api.AgentsReply>;
  assign(bench: string, request: Api.ColumnsRequest): Promise<Api.AgentsReply>;
}
