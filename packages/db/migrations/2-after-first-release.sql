-- Leads from the schema of 0.1.0 to version 2. `schema.sql` says what each table and column is for.

alter table chats add review_seq bigint not null default 0;

create table tool_calls (
  id text collate "C" not null,
  chat_id text collate "C" not null constraint tool_calls_chat references chats on delete cascade,
  content jsonb not null,
  constraint tool_calls_pkey primary key (id, chat_id)
);
create index tool_calls_by_chat on tool_calls (chat_id);

alter table notifications
  add chat_id text collate "C" constraint notifications_chat references chats on delete cascade,
  add run_id text collate "C" constraint notifications_run references flow_runs on delete cascade;
create index notifications_by_chat on notifications (chat_id);
create index notifications_by_run on notifications (run_id);
update notifications set chat_id = (select id from chats where path = '/chats/' || id),
  run_id = (select id from flow_runs where path = '/runs/' || id);

-- What deleted chats left behind.
delete from notifications where starts_with(path, '/chats/') and chat_id is null;
delete from contests where not exists (select from contest_entries where contest_id = contests.id);

-- One sentence of a note that was forgotten or corrected, so that agents are not given the texts that repeat it.
-- It holds digests, and no words.
create table memory_retractions (
  project_id text collate "C" constraint memory_retractions_project references projects on delete cascade,
  digest text not null,
  terms text[] not null,
  -- Those of its terms that the correction no longer has.
  outdated text[] not null,
  -- The turn that the note came from.
  task_id text collate "C",
  noted_at timestamptz not null,
  retracted_at timestamptz not null
);
create index memory_retractions_by_project on memory_retractions (project_id, digest);

-- A comment follows its line from the file that it was written on.
alter table comments add column anchor json;
update comments set anchor = json_build_object(
    'commit', case when side = 'old' then baseline else checkpoint end, 'path', path)
  from stages where stages.chat_id = comments.chat_id;
alter table comments alter column anchor set not null;
