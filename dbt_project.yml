name: meritbook
profile: meritbook

model-paths: [sql/staging, sql/inputs, sql/results, sql/marts]
test-paths: [sql/audits]
macro-paths: [sql/macros]

flags:
  send_anonymous_usage_stats: false

# meritbook builds views only when this project changes. After a run it builds the nodes tagged per_run.
models:
  meritbook:
    +materialized: view
    stg_unit_months: &per_run
      +materialized: incremental
      +unique_key: run_id
      +tags: per_run
    run_audits: *per_run
    summaries: *per_run

data_tests:
  meritbook:
    +tags: per_run
    +schema: audit
    +store_failures: true
    # meritbook judges each run by the stored rows, so that one failing run does not stop the others.
    +severity: "{{ 'warn' if target.name == 'build' else 'error' }}"

on-run-end: "{{ record_audits(results) }}"
