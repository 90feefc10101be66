-- The views of this store, for any DuckDB client. Start the client in this folder, or first:
--     SET VARIABLE store = 'path/to/this/folder';

-- The path is the user's text, so what would make it a pattern is escaped.
CREATE OR REPLACE TEMP MACRO in_store(pattern) AS
    regexp_replace(coalesce(getvariable('store'), '.'), '[*?[]', '[\0]', 'g') || '/' || pattern;

CREATE OR REPLACE TEMP MACRO store_files(name) AS
    in_store('{runs}/[0-9_]*/' || if(name IN {detail}, '{detail_folder}/', '') || name || '.*parquet');

-- Anything else that lies among the runs, such as a copy of one, is passed over.
CREATE OR REPLACE TEMP MACRO stored(name, by_name := false) AS TABLE
    SELECT * EXCLUDE (_stored_file)
    FROM read_parquet(
        store_files(name), filename = '_stored_file', hive_partitioning = false,
        union_by_name = (by_name OR name IN {grown})
    )
    WHERE regexp_matches(_stored_file, '[/\\]{run_id}[/\\]({detail_folder}[/\\])?\w+(\.\d+)?\.parquet$');

CREATE OR REPLACE TEMP MACRO store_events() AS TABLE
    SELECT * FROM (
        SELECT
            found.run_id, try_strptime(found.time, '{time_format}') AS happened_at, found.event,
            signature ->> 'person' AS person, signature ->> 'note' AS note
        FROM (
            SELECT
                regexp_extract(filename, '[/\\]{event_name}$', ['time', 'run_id', 'event']) AS found,
                try(decode(content)::JSON) AS signature
            FROM read_blob(in_store('{events}/[0-9]*'))
        )
    )
    WHERE happened_at IS NOT NULL;

-- The run that stands for a date is the approved one, or else the one asked for last, among those that are neither
-- trials nor withdrawn.
-- A run's row and its manifest both say when it was made, so the loss of one changes nothing.
CREATE OR REPLACE TEMP MACRO store_standings() AS TABLE
    WITH manifests AS (
        SELECT try(decode(content)::JSON) AS manifest
        FROM read_blob(in_store('{runs}/[0-9]*/{manifest}'))
        WHERE regexp_matches(filename, '[/\\]{run_id}[/\\][^/\\]+$')
    ), origins AS (
        SELECT run_id, min(created_at) AS created_at, bool_or(trial = 'true') IS TRUE AS is_trial
        FROM (
            SELECT run_id, created_at, settings ->> 'trial' AS trial FROM stored('runs')
            UNION ALL
            SELECT manifest ->> 'run_id', try_cast(manifest ->> 'created_at' AS TIMESTAMP), manifest ->> '$.settings.trial'
            FROM manifests
        )
        WHERE run_id IS NOT NULL AND created_at IS NOT NULL
        GROUP BY run_id
    ), since AS (
        SELECT
            run_id,
            max(happened_at) FILTER (event = 'repeated') AS repeated_at,
            last(event ORDER BY happened_at, event) = 'withdrawn' AS is_withdrawn
        FROM store_events()
        WHERE event IN ('repeated', 'withdrawn', 'reinstated')
        GROUP BY run_id
    ), approved AS (
        SELECT run_id, last(event ORDER BY happened_at, event) = 'approved' AS is_approved
        FROM store_events()
        WHERE event IN ('approved', 'unapproved')
        GROUP BY run_id
    ), known AS (
        SELECT
            run_id,
            greatest(created_at, repeated_at) AS asked_at,
            is_approved IS TRUE AS is_signed,
            CASE WHEN is_trial THEN 'trial' WHEN is_withdrawn AND NOT is_signed THEN 'withdrawn' END AS excluded
        FROM origins LEFT JOIN since USING (run_id) LEFT JOIN approved USING (run_id)
    )
    SELECT run_id, standing, standing = 'stands' AS in_history
    FROM (
        SELECT run_id, coalesce(excluded, if(
            row_number() OVER (PARTITION BY left(run_id, 10), excluded ORDER BY is_signed DESC, asked_at DESC, run_id DESC) = 1,
            'stands', 'superseded'
        )) AS standing
        FROM known
    );
