/** How a workflow says what it is doing, and warns. It has no terminal of its own. */
export type Notify = (message: string) => void;
