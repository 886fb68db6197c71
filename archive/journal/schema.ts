export const JOURNAL_MIGRATIONS = [
  `CREATE TABLE streams (
     id INTEGER PRIMARY KEY,
     bench TEXT NOT NULL, source TEXT NOT NULL, boot TEXT NOT NULL,
     last_sequence INTEGER,
     given_up INTEGER NOT NULL DEFAULT 0,
     UNIQUE (bench, source, boot));

   -- Unbroken stretches of sequence numbers. They outlive pruning, so a frame sent again is still known.
   CREATE TABLE spans (
     stream INTEGER NOT NULL REFERENCES streams,
     first INTEGER NOT NULL, last INTEGER NOT NULL,
     from_us INTEGER NOT NULL, until_us INTEGER NOT NULL,
     PRIMARY KEY (stream, first)) WITHOUT ROWID;

   CREATE TABLE frames (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     stream INTEGER NOT NULL REFERENCES streams,
     sequence INTEGER NOT NULL,
     first_us INTEGER NOT NULL, until_us INTEGER NOT NULL,
     committed_ms INTEGER NOT NULL,
     in_run INTEGER NOT NULL,
     payload BLOB NOT NULL,
     UNIQUE (stream, sequence));
   CREATE INDEX frames_by_time ON frames (stream, until_us, first_us);

   CREATE TABLE windows (
     key TEXT PRIMARY KEY,
     bench TEXT NOT NULL,
     own_stream INTEGER REFERENCES streams,
     left_out TEXT NOT NULL,
     start_us INTEGER NOT NULL, end_us INTEGER,
     details TEXT NOT NULL, findings TEXT NOT NULL,
     forced INTEGER NOT NULL DEFAULT 0,
     outcome TEXT);
   CREATE INDEX windows_by_end ON windows (bench, end_us);
   CREATE INDEX windows_unfinished ON windows (bench) WHERE outcome IS NULL;
   CREATE TABLE stop_requests (id TEXT PRIMARY KEY, key TEXT NOT NULL REFERENCES windows) WITHOUT ROWID;

   CREATE TABLE cursors (name TEXT PRIMARY KEY, id INTEGER NOT NULL) WITHOUT ROWID;

   CREATE TABLE set_aside (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     at_ms INTEGER NOT NULL, topic TEXT NOT NULL, reason TEXT NOT NULL, payload BLOB NOT NULL);`,

  `ALTER TABLE streams ADD device INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE windows ADD opened_us INTEGER;
   ALTER TABLE windows ADD triggered INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE windows ADD interrupted INTEGER NOT NULL DEFAULT 0;

   -- Only the frames that repeat a time of their source are here.
   CREATE TABLE laps (
     stream INTEGER NOT NULL REFERENCES streams, sequence INTEGER NOT NULL, lap INTEGER NOT NULL,
     PRIMARY KEY (stream, sequence)) WITHOUT ROWID;

   CREATE TABLE clocks (
     id INTEGER PRIMARY KEY,
     stream INTEGER NOT NULL REFERENCES streams,
     offset_us INTEGER NOT NULL, error_us INTEGER NOT NULL,
     from_us INTEGER NOT NULL, to_us INTEGER NOT NULL);
   CREATE INDEX clocks_by_stream ON clocks (stream);

   CREATE TABLE triggers (bench TEXT PRIMARY KEY, state TEXT NOT NULL);
   CREATE TABLE armings (
     id INTEGER PRIMARY KEY,
     request TEXT NOT NULL UNIQUE, bench TEXT NOT NULL, since_us INTEGER NOT NULL, details TEXT NOT NULL);`,

  `ALTER TABLE windows ADD abandonment TEXT;
   -- Frames up to this id, and up to this time, are in the sealed run and wanted by no later one.
   ALTER TABLE windows ADD sealed_id INTEGER;
   ALTER TABLE windows ADD spare_until_us INTEGER;
   ALTER TABLE windows ADD freed INTEGER NOT NULL DEFAULT 0;`,

  `-- In a run of which parts are sealed: the part that start_us is now the start of, and how far the last one reached.
   ALTER TABLE windows ADD part TEXT;
   ALTER TABLE windows ADD cut_us INTEGER;

   CREATE TABLE tallies (
     stream INTEGER NOT NULL, first_frame INTEGER NOT NULL, last_frame INTEGER NOT NULL,
     until_us INTEGER NOT NULL, cells INTEGER NOT NULL,
     PRIMARY KEY (stream, first_frame)) WITHOUT ROWID;`,
];
