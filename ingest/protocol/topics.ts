const topic = (bench: string, ...levels: string[]) => ['benchcert', bench, ...levels].join('/');

export const framesTopic = (bench: string, source: string): string => topic(bench, 'frames', source);
export const receiptsTopic = (bench: string, source: string): string => topic(bench, 'receipts', source);
export const requestTopic = (bench: string): string => topic(bench, 'run');
export const replyTopic = (bench: string, id: string): string => topic(bench, 'replies', id);

export const benchOfTopic = (name: string): string => name.split('/')[1];
