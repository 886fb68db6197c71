import type * as Review from '../api/review.js';
import type { WindowQuery } from '../api.js';

export interface ReviewBackend {
  channels(run: string, window: WindowQuery): Promise<Review.ChannelsReply>;
  cursors(run: string, query: Review.CursorsQuery): Promise<Review.CursorsReply>;
  preview(run: string, request: Review.PreviewRequest): Promise<Review.PreviewReply>;
  amend(run: string, request: Review.AmendRequest): Promise<Review.AmendReply>;
  void(run: string, request: Review.VoidRequest): Promise<Review.VoidReply>;
}
