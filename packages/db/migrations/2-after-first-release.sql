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
create function next_event_id() returns bigint language plpgsql as $$
begin
  perform pg_advisory_xact_lock(7474750);
  return (select coalesce(max(id), 0) + 1 from events);
end $$;

create table events (
  id bigint default next_event_id() constraint events_pkey primary key,
  type text not null,
  project_id text collate "C" not null,
  chat_id text collate "C",
  data json not null,
  created_at timestamptz not null default now()
);

create table event_cursors (
  consumer text constraint event_cursors_pkey primary key,
  position bigint not null
);

create table spending (
  task_id text collate "C" constraint spending_pkey primary key,
  project_id text collate "C" not null,
  scope text not null,
  account_id text collate "C" not null,
  kind text not null,
  agent text not null,
  unattended boolean not null,
  usage jsonb,
  spent_at timestamptz not null
);
create index spending_by_time on spending (spent_at);
create index spending_by_account on spending (account_id);

drop table webhooks;

alter table flow_runs add actor jsonb not null default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}';
update flow_runs set details = details - 'hook_depth',
  actor = actor || jsonb_build_object('origin', 'hook', 'hook_depth', details->'hook_depth')
  where (details->>'hook_depth')::integer > 0;

alter table tasks drop constraint tasks_kind, add actor jsonb not null default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}';
update tasks set actor = actor || jsonb_build_object('origin', found.origin, 'hook_depth', hook_depth)
from (
  select id, case
    when kind = 'step' then 'flow'
    when kind = 'review' or id in (select continuation_task_id from reviews) then 'review'
    when kind in ('subagent', 'memory') then 'agent'
    when starts_with(idempotency_key, 'tenuto-wake:') then 'wake'
    when idempotency_key = chat_id and unattended then 'schedule'
    when id in (
      select messages.task_id from messages join flow_runs on left(text, 200) = left(report || e'\n---\n\n', 200)
      where role = 'user' and starts_with(text, report)) then 'flow'
    when hook_depth > 0 then 'hook'
  end as origin from tasks
) as found where found.id = tasks.id and found.origin is not null;
-- A fork's copy of a task kept its times, and none of the marks above.
update tasks set actor = original.actor from tasks as original
where (tasks.position, tasks.created_at, tasks.ended_at) = (original.position, original.created_at, original.ended_at)
  and tasks.actor->>'origin' = 'person' and original.actor->>'origin' <> 'person';
alter table tasks drop hook_depth, add origin text generated always as (actor->>'origin') stored;

with recursive charged as (
  select tasks.id, case when kind = 'step' then 'run' else 'chat' end as scope,
    case when kind = 'step' then task_group else coalesce(owner_id, chat_id) end as account_id
  from tasks join chats on chats.id = chat_id where parent_id is null
  union all select tasks.id, scope, account_id from tasks join charged on parent_id = charged.id
)
insert into spending (task_id, project_id, scope, account_id, kind, agent, unattended, usage, spent_at)
select tasks.id, project_id, scope, account_id, kind, tasks.agent, unattended, usage, ended_at
from charged join tasks using (id) join chats on chats.id = chat_id
where started_at is not null and ended_at is not null and kind <> 'command';

-- The idempotency key of a slash command, and its answer. The answer is null until the command has ended.
create table command_keys (
  chat_id text collate "C" not null constraint command_keys_chat references chats on delete cascade,
  key text not null,
  result json,
  constraint command_keys_pkey primary key (chat_id, key)
);

-- What a provider attached to one step of a built-in agent's reply and wants back: reasoning, signatures, ids.
create table step_replays (
  message_id text collate "C" not null constraint step_replays_message references messages on delete cascade,
  step integer not null,
  replay json not null,
  constraint step_replays_pkey primary key (message_id, step)
);

alter table schema_version add column front text;

-- Continue's request is Tenuto's, not the user's.
update tasks set actor = actor || '{"origin": "tenuto"}' from messages
where task_id = tasks.id and role = 'user'
  and text = 'Your last turn may have been cut short. Look at the files to see where you had got to, then finish whatever is left.';

alter table permission_grants add column is_prefix boolean not null default false,
  add column task_id text collate "C" constraint permission_grants_task references tasks on delete cascade;
create index permission_grants_by_task on permission_grants (task_id) where task_id is not null;
alter table subagents add column limits json, add column timeout_seconds integer;
-- Chats that are merged, checked and applied one after another.
create table landings (
  id text collate "C" constraint landings_pkey primary key,
  project_id text collate "C" not null constraint landings_project references projects on delete cascade,
  status text not null default 'running'
    constraint landings_status check (status in ('running', 'completed', 'cancelled')),
  -- How each entry is applied: whether it is committed, and on another branch too.
  options json not null,
  created_at timestamptz not null default now()
);
create index landings_by_project on landings (project_id, created_at desc);

create table landing_entries (
  landing_id text collate "C" not null constraint landing_entries_landing references landings on delete cascade,
  chat_id text collate "C" not null constraint landing_entries_chat references chats on delete cascade,
  place integer not null,
  revision text not null,
  status text not null default 'pending',
  apply_id text collate "C",
  -- Why it did not land, and the files of a conflict.
  output text not null default '',
  paths json not null default '[]',
  constraint landing_entries_pkey primary key (landing_id, chat_id)
);
create index landing_entries_by_chat on landing_entries (chat_id);

alter table chats add column outcome text not null default 'asked';
alter table applies add column is_committed boolean not null default false;

-- A branch that a chat has pushed or started from, and its pull request.
create table pull_requests (
  id text collate "C" constraint pull_requests_pkey primary key,
  chat_id text collate "C" not null constraint pull_requests_chat references chats on delete cascade,
  branch text not null,
  -- Where it is pushed, and the repo that it is opened in.
  place json not null,
  -- What was last pushed, from which the next update is measured.
  pushed json not null,
  -- `pushed` until it is opened, and `merging` until the chat's baseline has taken its changes.
  state text not null
    constraint pull_requests_state check (state in ('pushed', 'open', 'closed', 'merging', 'merged')),
  -- What the forge last said of it, and when that changed.
  seen json,
  changed_at timestamptz not null default now(),
  error text,
  -- The comments and failed checks that the agent has been given.
  sent json not null default '[]',
  follow_up_rounds integer not null default 0,
  actor json not null,
  used_at timestamptz not null default now(),
  root text not null default '',
  constraint pull_requests_one_for_each_branch unique (chat_id, root, branch)
);

-- What is known of a chat's staged changes. It holds while the stage has the same two commits.
create table stage_marks (
  chat_id text collate "C" constraint stage_marks_pkey primary key
    constraint stage_marks_chat references chats on delete cascade,
  baseline text not null,
  checkpoint text not null,
  mark text not null constraint stage_marks_mark check (mark in ('staged', 'conflicting', 'committed'))
);

create function chat_outcome(chat text, changed_files integer) returns text language plpgsql as $$
declare
  states text[] := array(select state from pull_requests where chat_id = chat collate "C");
  committed boolean;
begin
  if 'open' = any(states) then return 'pull_request'; end if;
  if changed_files > 0 then
    return coalesce(
      (select mark from stage_marks join stages using (chat_id, baseline, checkpoint) where chat_id = chat collate "C"),
      'staged');
  end if;
  if 'merged' = any(states) then return 'merged'; end if;
  select bool_and(is_committed) into committed from applies where chat_id = chat collate "C" and undo_id is null;
  return case when committed then 'committed' when not committed then 'applied' else 'asked' end;
end $$;

update chats set outcome = chat_outcome(id, changed_files);
alter table projects add column checks json;
alter table chats add column checks jsonb, add column fix_rounds integer not null default 0;
alter table reviews add column requested_seq bigint;

-- The project's checks on one checkpoint of a chat. A newer run replaces it.
create table check_runs (
  id text collate "C" constraint check_runs_pkey primary key,
  chat_id text collate "C" not null constraint check_runs_chat references chats on delete cascade,
  -- The task whose end began it.
  task_id text collate "C",
  baseline text not null,
  checkpoint text not null,
  origin json not null,
  commands json not null,
  prove boolean not null default false,
  -- A review waits for it, so it does not give way to a newer one.
  awaited boolean not null default false,
  status text not null default 'running'
    constraint check_runs_status check (status in ('running', 'passed', 'failed', 'stopped')),
  items json not null,
  proof text,
  -- The turn in which its failure went to the agent.
  fix_task_id text collate "C",
  -- It has ended, and has gone back to the agent or been told of.
  settled boolean not null default false,
  created_at timestamptz not null default now(),
  ended_at timestamptz,
  constraint check_runs_once unique (chat_id, checkpoint)
);
create index check_runs_open on check_runs (id) where not settled;

insert into check_runs (id, chat_id, task_id, baseline, checkpoint, origin, commands, status, items, settled, ended_at)
select task_id, chat_id, task_id, baseline, checkpoint, origin, commands, status, items, true, now()
from contest_entries join turn_stages using (task_id), lateral (
  select json_agg(result->'command') as commands, min(outcome) as status,
    json_agg(result::jsonb || jsonb_build_object('status', outcome, 'baseline', null)) as items
  from json_array_elements(checks) as result,
    lateral (select case when result->>'exit_code' = '0' then 'passed' else 'failed' end as outcome) as judged
) as results
where commands is not null;
alter table contest_entries drop column checks;
alter table chats add column fallback_agents jsonb, add column resume_at_reset boolean;
alter table tasks add column system_prompt text, add column delivery text not null default 'queue',
  add column not_before timestamptz, add column prior_agent text, add column prior_model text;
alter table flow_steps add column round integer not null default 1, add column part integer not null default 0,
  add column item text, add column stderr text, add column exit_code integer,
  drop constraint flow_steps_pkey, add constraint flow_steps_pkey primary key (run_id, step_id, round, part),
  drop constraint flow_steps_kind, add constraint flow_steps_kind check (kind in ('agent', 'code', 'command', 'approval')),
  drop constraint flow_steps_status, add constraint flow_steps_status
    check (status in ('pending', 'running', 'waiting', 'completed', 'failed', 'skipped', 'cancelled'));

-- A fault that a run's steps recorded. `task_id` is the attempt that reported it, where that is known.
create table flow_findings (
  id text collate "C" constraint flow_findings_pkey primary key,
  run_id text collate "C" not null constraint flow_findings_run references flow_runs on delete cascade,
  task_id text collate "C",
  -- Its path and title, less their letter case and punctuation.
  key text not null,
  severity text not null constraint flow_findings_severity check (severity in ('critical', 'high', 'medium', 'low')),
  title text not null,
  path text,
  line integer,
  detail text not null,
  command text,
  reproduction json,
  state text not null constraint flow_findings_state check (state in ('open', 'refuted', 'dismissed', 'fixed')),
  reason text,
  previous_id text collate "C" constraint flow_findings_previous references flow_findings on delete set null,
  created_at timestamptz not null
);
create index flow_findings_by_run on flow_findings (run_id);
create index flow_findings_by_previous on flow_findings (previous_id);

alter table memory_pages alter column project_id drop not null, add column own_lines text[];

-- A file of the live folder, and what it and its entry or page last agreed on. It outlasts both, until the file is removed.
create table memory_files (
  path text collate "C" constraint memory_files_pkey primary key,
  folder text not null,
  role text not null constraint memory_files_role check (role in ('item', 'copy', 'index')),
  -- An entry or a page; of an index, its project.
  item_id text collate "C" not null,
  file_digest text not null,
  item_digest text not null,
  -- Where the item's name and scope would have put it.
  stem text not null,
  -- The decision that took the item out of use when its file was deleted.
  removed_by text collate "C"
);
create function memory_files_changed() returns trigger language plpgsql as $$
begin
  perform pg_notify('memory_files', '');
  return null;
end $$;
create trigger memory_files_changed after insert or delete or update of content on memory_entries
  for each row execute function memory_files_changed();
create trigger memory_files_added after insert on memory_pages
  for each row when (new.source = 'wiki') execute function memory_files_changed();
create trigger memory_files_removed after delete on memory_pages
  for each row when (old.source = 'wiki' or old.kind = 'note') execute function memory_files_changed();
create trigger memory_files_changed after insert or delete on projects
  for each row execute function memory_files_changed();

-- Whether rewinds had taken a turn's work out of its chat's worktree at some time. A rewind may go forward too.
create function was_rewound(turn tasks, moment timestamptz) returns boolean language plpgsql stable as $$
declare
  target record;
begin
  loop
    select tasks.position, tasks.started_at into target
    from messages join tasks on tasks.id = substring(parts::text from '"task_id":"(\w+)"')
    where messages.chat_id = turn.chat_id and messages.position > turn.position and role = 'system'
      and messages.created_at > turn.started_at and messages.created_at < moment and tasks.started_at < moment
      and strpos(parts::text, '"code":"rewound"') > 0
      and not exists (select from discards where id = substring(parts::text from '"discard_id":"(\w+)"') and restored)
    order by messages.position desc limit 1;
    if not found or target.position = turn.position then return false; end if;
    if target.position < turn.position then return true; end if;
    moment := target.started_at;
  end loop;
end $$;

alter table attachments add column as_text text, add column is_deleted boolean not null default false;

-- A chart (ECharts options), a table (CSV) or a report (Markdown or HTML) that an agent made.
create table artifacts (
  id text collate "C" constraint artifacts_pkey primary key,
  chat_id text collate "C" not null constraint artifacts_chat references chats on delete cascade,
  type text not null constraint artifacts_type check (type in ('chart', 'table', 'report')),
  title text not null,
  content text not null,
  created_at timestamptz not null default now()
);
create index artifacts_by_chat on artifacts (chat_id, created_at);

alter table chats add column waits_until timestamptz;

-- What one agent keeps between its sessions in one project.
create table memory_memo_lines (
  id text collate "C" constraint memory_memo_lines_pkey primary key,
  project_id text collate "C" not null constraint memory_memo_lines_project references projects on delete cascade,
  -- In lower case.
  agent text not null,
  kind text not null constraint memory_memo_lines_kind check (kind in ('instructions', 'loop', 'user')),
  -- Whom a note on a user is about.
  user_id text,
  text text not null,
  -- Where an agent wrote it. Null for the user's own.
  chat_id text collate "C" constraint memory_memo_lines_chat references chats on delete cascade,
  task_id text collate "C",
  created_at timestamptz not null
);
create index memory_memo_lines_by_project on memory_memo_lines (project_id, agent);
create index memory_memo_lines_by_chat on memory_memo_lines (chat_id);

-- Memory leaves out what was said in a project before the later of these.
create table memory_cutoffs (
  project_id text collate "C" constraint memory_cutoffs_pkey primary key
    constraint memory_cutoffs_project references projects on delete cascade,
  reset_at timestamptz,
  retained_from timestamptz
);

-- The entries that an MCP provider has been sent. A row outlives its entry, until the server has been told of that.
create table memory_upserts (
  -- A digest of the server's command or address.
  server text not null,
  entry_id text collate "C" not null,
  project_id text collate "C",
  -- A digest of what was sent.
  version text not null,
  constraint memory_upserts_pkey primary key (server, entry_id)
);

alter table summaries drop constraint summaries_method,
  add constraint summaries_method check (method in ('normal', 'aggressive', 'cut', 'window'));

alter table chats add column stored_at timestamptz not null default now();
update chats set stored_at = created_at;

-- What an agent has asked for, and only an admin can grant. `data` is for the feature that defines its `kind`.
create table proposals (
  id text collate "C" constraint proposals_pkey primary key,
  place bigint generated by default as identity,
  project_id text collate "C" not null constraint proposals_project references projects on delete cascade,
  chat_id text collate "C" constraint proposals_chat references chats on delete cascade,
  kind text not null,
  agent text not null,
  title text not null,
  reason text not null,
  preview text not null,
  data json not null,
  status text not null default 'pending' constraint proposals_status check (status in ('pending', 'approved', 'declined')),
  answered_by text,
  created_at timestamptz not null default now()
);
create index proposals_of_chat on proposals (chat_id);

-- Hooks that an agent proposed and an admin approved, each as `config.toml` would declare it.
create table approved_hooks (
  project_id text collate "C" not null constraint approved_hooks_project references projects on delete cascade,
  name text not null,
  declaration json not null,
  constraint approved_hooks_pkey primary key (project_id, name)
);

-- A running turn whose agent has asked for a review of it.
create table review_requests (
  task_id text collate "C" constraint review_requests_pkey primary key
    constraint review_requests_task references tasks on delete cascade,
  reviewer text
);

create table work_items (
  id text collate "C" constraint work_items_pkey primary key,
  place bigint generated by default as identity,
  project_id text collate "C" not null constraint work_items_project references projects on delete cascade,
  title text not null,
  detail text not null,
  added_by text not null,
  -- The chat in which an agent added it, and with which it goes.
  source_chat_id text collate "C" constraint work_items_source references chats on delete cascade,
  -- The chat that has claimed it. Once that is deleted, an item that is not done is open again.
  chat_id text collate "C" constraint work_items_chat references chats on delete set null,
  created_at timestamptz not null default now(),
  done_at timestamptz
);
create index work_items_of_project on work_items (project_id, place);
create index work_items_of_source on work_items (source_chat_id);
create unique index work_items_one_claim on work_items (chat_id) where done_at is null;

create table heartbeat_versions (
  id bigint generated by default as identity constraint heartbeat_versions_pkey primary key,
  -- In lower case; `*` for the workspace's file.
  agent text not null,
  text text not null,
  -- Null for what was written outside Tenuto.
  saved_by text,
  created_at timestamptz not null default now()
);

-- What a schedule that fires on an event keeps besides its definition.
create table schedule_triggers (
  schedule_id text collate "C" constraint schedule_triggers_pkey primary key
    constraint schedule_triggers_schedule references schedules on delete cascade,
  -- Signs its webhook's deliveries.
  secret text not null,
  -- When it began to listen, and how far its forge has been read.
  since timestamptz not null,
  read_until timestamptz not null,
  -- The last of `events` from before it listened.
  after_event bigint not null,
  problem text
);

-- An event that a schedule has heard. The row outlasts its firing, so that the event is known if it comes again.
create table schedule_events (
  schedule_id text collate "C" not null constraint schedule_events_schedule references schedules on delete cascade,
  key text collate "C" not null,
  place bigint generated by default as identity,
  -- Null once it has been dealt with.
  waiting json,
  chat_id text collate "C" constraint schedule_events_chat references chats on delete cascade,
  run_id text collate "C" constraint schedule_events_run references flow_runs on delete cascade,
  heard_at timestamptz not null default now(),
  constraint schedule_events_pkey primary key (schedule_id, key)
);
create index schedule_events_waiting on schedule_events (schedule_id, place) where waiting is not null;
create index schedule_events_of_chat on schedule_events (chat_id) where chat_id is not null;
create index schedule_events_of_run on schedule_events (run_id) where run_id is not null;

alter table schedules drop constraint schedules_next_if_active,
  add constraint schedules_next_if_active check (status = 'active' or next_at is null);
update schedules set definition = (definition::jsonb || '{"on": null, "filter": {}}')::json;

alter table chats add column folder text, add column auto_apply boolean not null default false;

-- The latest turn of a chat with `auto_apply`, until it is applied or given up.
create table auto_applies (
  chat_id text collate "C" constraint auto_applies_pkey primary key
    constraint auto_applies_chat references chats on delete cascade,
  task_id text collate "C" not null constraint auto_applies_task references tasks on delete cascade,
  -- What the chat was last told that it waits for.
  told text
);

alter table projects add column plain boolean not null default false, add column include json not null default '[]';

-- A removed user keeps their row, since their work goes on naming them. `owner` is whoever has the home's token.
create table users (
  id text collate "C" constraint users_pkey primary key,
  name text not null,
  role text not null constraint users_role check (role in ('admin', 'member', 'viewer')),
  created_at timestamptz not null default now(),
  removed_at timestamptz
);
create unique index users_name_unique on users (lower(name)) where removed_at is null;
insert into users (id, name, role) values ('owner', 'Owner', 'admin');

-- An admin needs no row here.
create table project_members (
  project_id text collate "C" not null constraint project_members_project references projects on delete cascade,
  user_id text collate "C" not null constraint project_members_user references users on delete cascade,
  created_at timestamptz not null default now(),
  constraint project_members_pkey primary key (project_id, user_id)
);

-- Revoking a token deletes its row.
create table user_tokens (
  id text collate "C" constraint user_tokens_pkey primary key,
  user_id text collate "C" not null constraint user_tokens_user references users on delete cascade,
  name text not null,
  -- The SHA-256 of the token, which itself is stored nowhere.
  digest text not null constraint user_tokens_digest_unique unique,
  created_at timestamptz not null default now(),
  expires_at timestamptz,
  signed_in_at timestamptz
);

-- Accepting an invitation deletes its row.
create table invitations (
  id text collate "C" constraint invitations_pkey primary key,
  digest text not null constraint invitations_digest_unique unique,
  -- Null lets whoever accepts it choose.
  name text,
  role text not null constraint invitations_role check (role in ('admin', 'member', 'viewer')),
  project_ids text[] not null,
  -- The admin who made it. It lasts only while they are one.
  actor jsonb not null,
  created_at timestamptz not null default now(),
  expires_at timestamptz not null
);

-- It outlives the users, projects and chats that it names, and so holds none of a chat's words.
create table audit_log (
  id bigint generated by default as identity constraint audit_log_pkey primary key,
  user_id text collate "C",
  user_name text,
  origin text,
  action text not null,
  project_id text collate "C",
  details json not null,
  created_at timestamptz not null default now()
);

alter table schedules add column actor jsonb not null
  default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}';

-- A bot of the settings. With another platform or server under its name it is another row, since ids mean other people there.
create table channels (
  id text collate "C" constraint channels_pkey primary key,
  name text not null,
  network text not null,
  -- What its adapter keeps, such as a cursor or a sign-in.
  state json,
  constraint channels_name_unique unique (name, network)
);

-- Using a pairing code deletes its row.
create table channel_codes (
  digest text constraint channel_codes_pkey primary key,
  project_id text collate "C" not null constraint channel_codes_project references projects on delete cascade,
  actor jsonb not null,
  expires_at timestamptz not null
);

-- An account on a platform, and the user that it is paired with.
create table channel_accounts (
  id text collate "C" constraint channel_accounts_pkey primary key,
  channel_id text collate "C" not null constraint channel_accounts_channel references channels on delete cascade,
  account text not null,
  name text not null,
  actor jsonb not null,
  -- What its new conversations are bound to.
  project_id text collate "C" constraint channel_accounts_project references projects on delete set null,
  created_at timestamptz not null default now(),
  constraint channel_accounts_unique unique (channel_id, account)
);

-- A direct message, a group or a thread.
create table channel_conversations (
  id text collate "C" constraint channel_conversations_pkey primary key,
  channel_id text collate "C" not null constraint channel_conversations_channel references channels on delete cascade,
  place text not null,
  thread text not null,
  is_group boolean not null,
  title text not null,
  -- Who bound it. It is told only what they may read.
  account_id text collate "C" constraint channel_conversations_account references channel_accounts on delete set null,
  project_id text collate "C" constraint channel_conversations_project references projects on delete set null,
  chat_id text collate "C" constraint channel_conversations_chat references chats on delete set null,
  -- What the platform needs for a reply.
  reply json,
  -- Files that came with no words, and go with the next message.
  attachment_ids text[] not null default '{}',
  -- The notifications that it gets, and the schedules whose results it gets.
  notify text[] not null default '{}',
  schedule_ids text[] not null default '{}',
  global_memory boolean not null default false,
  created_at timestamptz not null default now(),
  constraint channel_conversations_unique unique (channel_id, place, thread)
);

-- A chat whose replies go to a conversation.
create table channel_chats (
  chat_id text collate "C" constraint channel_chats_pkey primary key
    constraint channel_chats_chat references chats on delete cascade,
  conversation_id text collate "C" not null
    constraint channel_chats_conversation references channel_conversations on delete cascade,
  -- All that was settled up to this seq is in the outbox.
  relayed_seq bigint not null
);

-- Once a message is handled only its key stays, for a week, so that a second delivery is known.
create table channel_inbox (
  id bigint generated by default as identity constraint channel_inbox_pkey primary key,
  conversation_id text collate "C" not null
    constraint channel_inbox_conversation references channel_conversations on delete cascade,
  key text not null,
  message json,
  created_at timestamptz not null default now(),
  constraint channel_inbox_unique unique (conversation_id, key)
);

-- What a conversation should show. A row is sent, or edited, until `sent_version` is its `version`.
create table channel_outbox (
  id bigint generated by default as identity constraint channel_outbox_pkey primary key,
  conversation_id text collate "C" not null
    constraint channel_outbox_conversation references channel_conversations on delete cascade,
  key text not null,
  project_id text collate "C" constraint channel_outbox_project references projects on delete cascade,
  chat_id text collate "C" constraint channel_outbox_chat references chats on delete cascade,
  text text not null,
  -- More text is to come.
  is_streaming boolean not null default false,
  -- While it waits for an answer: what it asks, and the choices.
  ask json,
  -- An ask has begun to go out, so a typed answer may be meant for it.
  is_shown boolean not null default false,
  -- With it, `text` is the file's name.
  file bytea,
  media_type text,
  version integer not null default 1,
  sent_version integer not null default 0,
  -- The platform's id and a digest of each of the messages that it was cut into.
  sent json not null default '[]',
  created_at timestamptz not null default now(),
  constraint channel_outbox_unique unique (conversation_id, key)
);
create index channel_outbox_unsent on channel_outbox (conversation_id, id) where sent_version < version;
create index channel_outbox_by_chat on channel_outbox (chat_id);

alter table chats add column conversation_id text collate "C", add column in_group boolean not null default false,
  add column is_managed boolean not null default false;
alter table tasks add column routing json;
alter table memory_entries add column conversation_id text collate "C";
drop index memory_entries_identity;
create unique index memory_entries_identity
  on memory_entries (coalesce(project_id, ''), type, key, coalesce(agent, ''), coalesce(conversation_id, ''))
  where status = 'active';

alter table projects add column confined boolean not null default false;

alter table agent_sessions add column user_id text collate "C" not null default 'owner';
alter table applies add column actor json;
alter table spending add column user_id text collate "C" not null default 'owner';
create index spending_by_user on spending (user_id, spent_at);
alter table budgets add column user_id text collate "C", drop constraint budgets_scope,
  add constraint budgets_scope check (scope in ('day', 'chat', 'run', 'user'));
alter table notifications add column user_id text collate "C" not null default 'owner', add column read_at timestamptz;
alter table users add column preferences jsonb not null default '{}', add column webhooks jsonb not null default '{}';
alter table memory_entries add column user_id text collate "C";
drop index memory_entries_identity;
create unique index memory_entries_identity
  on memory_entries (coalesce(project_id, ''), type, key, coalesce(agent, ''), coalesce(conversation_id, ''), coalesce(user_id, ''))
  where status = 'active';
alter table memory_decisions add column user_id text collate "C";
update memory_decisions set user_id = 'owner'
  where name = 'USER.md' or strpos(changes::text, '"type":"user"') > 0
    or outcome = 'duplicate' and mentions && array(select id from memory_entries where type = 'user')::text[] collate "default";

-- Extensions and skills. The files of each are in the home, in `installed/DIGEST`.
create table installs (
  kind text not null constraint installs_kind check (kind in ('extension', 'skill')),
  name text not null,
  source text not null,
  commit text,
  digest text not null,
  -- Why it could not be read when it was installed.
  refusal text,
  enabled boolean not null,
  -- Of a skill: its agents, or null for all, and those of its hooks that may run.
  agents json,
  allowed_hooks json not null,
  -- Of a drafted skill: the project whose work it tells of, and which alone has it until an admin shares it.
  project_id text collate "C" constraint installs_project references projects on delete cascade,
  user_id text collate "C" not null,
  installed_at timestamptz not null default now(),
  constraint installs_pkey primary key (kind, name)
);

-- The last day's turns that a skill was to be drafted from. They outlast their chats, since they bound the day's cost.
create table skill_drafts (
  task_id text collate "C" constraint skill_drafts_pkey primary key,
  tried boolean not null default false,
  created_at timestamptz not null default now()
);
