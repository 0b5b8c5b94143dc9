-- A results file of format 1, as a dump.
PRAGMA application_id = 1280074082;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE failures (
    instance TEXT NOT NULL, objective TEXT NOT NULL, kind TEXT NOT NULL, reason TEXT NOT NULL, file TEXT, replay TEXT,
    PRIMARY KEY (instance, objective)
);
CREATE TABLE jobs (
    instance TEXT NOT NULL, source TEXT NOT NULL, seed INTEGER NOT NULL, objective TEXT NOT NULL, engine TEXT NOT NULL,
    family TEXT, time_limit REAL, status TEXT NOT NULL, n INTEGER, value TEXT, lower_bound TEXT, ordering TEXT,
    seconds REAL, detail TEXT NOT NULL, run INTEGER REFERENCES runs,
    PRIMARY KEY (instance, objective, engine)
);
INSERT INTO "jobs" VALUES('minimal c=2','minimal',0,'cutwidth','sort','combinatorial',60.0,'optimal',5,'2','2','["0", "1", "2", "3", "4"]',0.000372,'',1);
INSERT INTO "jobs" VALUES('minimal c=2','minimal',0,'cutwidth','sat','sat',60.0,'optimal',5,'2','2','["0", "1", "2", "3", "4"]',0.00307,'',1);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, started TEXT NOT NULL, backend TEXT NOT NULL, versions TEXT NOT NULL,
    toml TEXT NOT NULL
);
INSERT INTO "runs" VALUES(1,'version 1','2026-12-20T05:35:58+00:00','local','{"layoutlab": "0.1.0", "python": "3.11.7", "numpy": "2.4.6", "numba": "0.68.1", "scipy": "1.17.1", "python-sat": "1.9.dev24", "pulp": "3.3.2", "highspy": "1.16.1"}','name = "version 1"
engines=["sort","sat"]
objectives="cutwidth"
[[batch]]
generator="minimal"
c=2
');
COMMIT;
