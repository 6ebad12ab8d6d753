-- Tenuto's whole schema. A new database is made from this file, and an old one is migrated to equal it.
-- Ids are opaque text. `json` holds what is only stored and sent on; `jsonb` holds what queries look into.

-- `front` names the last daemon that took a server's database, so that an earlier one can tell that it was replaced.
create table schema_version (version integer not null, front text);

-- Aborts the surrounding batch unless `ok`, so that a check and its writes take one round trip.
create function ensure(ok boolean, failure text) returns void language plpgsql as $$
begin
  if ok is not true then
    raise exception using errcode = 'TN001', message = 'A condition of this write does not hold', detail = failure;
  end if;
end $$;

create table projects (
  id text collate "C" constraint projects_pkey primary key,
  path text not null constraint projects_path_unique unique,
  -- The digest of the repo's `.tenuto/config.toml` when the user trusted it.
  trusted_digest text,
  -- The set-up command that the user accepted; empty when they declined one.
  setup text,
  created_at timestamptz not null default now(),
  -- The checks that the user accepted; an empty list when they declined them.
  checks json,
  -- The folder is no repo itself, and these subfolders belong to it; with none, all of it does.
  plain boolean not null default false,
  include json not null default '[]',
  -- It has had members, so all that runs for it is kept from other projects and from the daemon's secrets.
  confined boolean not null default false
);

create table chats (
  id text collate "C" constraint chats_pkey primary key,
  project_id text collate "C" not null constraint chats_project references projects on delete cascade,
  title text not null default '',
  -- A hidden chat serves one flow step, review or sub-agent, and is never listed.
  hidden boolean not null default false,
  -- The user's chat that a hidden one works for, and goes with.
  owner_id text collate "C" constraint chats_owner references chats on delete cascade,
  -- Its review policy, in place of its project's.
  review json,
  -- Its `last_seq` when the user last set that. The policy then also overrules those of earlier messages.
  review_seq bigint not null default 0,
  -- Derived from the chat's tasks and requests by each write that could change it.
  status text not null default 'idle'
    constraint chats_status check (status in ('idle', 'working', 'needs_you', 'failed', 'archived')),
  permissions text not null default 'edits' constraint chats_permissions check (permissions in ('edits', 'ask', 'all')),
  access text not null default 'write' constraint chats_access check (access in ('write', 'read_only')),
  agent text,
  model text,
  -- Who carries on after a usage limit, and whether to go on when it ends. Null leaves each to the settings.
  fallback_agents jsonb,
  resume_at_reset boolean,
  -- While its next task waits for a time and none runs: that time. Derived with `status`.
  waits_until timestamptz,
  last_seq bigint not null default 0,
  -- Names the latest write, so that a writer who lost its connection can tell whether it committed.
  last_write text,
  -- The worker that holds it; null at the front. Each new hold raises the fence, which a worker's every write checks.
  holder text,
  fence bigint not null default 0,
  -- The front is changing its files, so no worker may start a turn.
  reserved boolean not null default false,
  -- The branch or commit that the user asked to start from.
  base text,
  -- The checkout's branch and HEAD as the chat last saw them.
  branch text,
  head text,
  worktree_path text,
  changed_files integer not null default 0,
  -- For lists: the status and checkpoint of its checks, and whether those are its files now.
  checks jsonb,
  fix_rounds integer not null default 0,
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now(),
  archived_at timestamptz,
  -- Derived by each write, with `chat_outcome`.
  outcome text not null default 'asked',
  -- Later than `created_at` for an imported chat, which is dated by its first message.
  stored_at timestamptz not null default now(),
  -- Where in its worktree agents start. Null is the top.
  folder text,
  auto_apply boolean not null default false,
  -- The channel's conversation whose memory it has.
  conversation_id text collate "C",
  -- A group reads it, so its agents are told nothing personal.
  in_group boolean not null default false,
  -- The agent `auto` chooses for each message that names no agent.
  is_managed boolean not null default false
);
create index chats_by_holder on chats (holder) where holder is not null;
create index chats_by_owner on chats (owner_id) where owner_id is not null;
create index chats_by_project on chats (project_id, updated_at desc, id desc);

-- The only way to run an agent.
create table tasks (
  id text collate "C" constraint tasks_pkey primary key,
  chat_id text collate "C" not null constraint tasks_chat references chats on delete cascade,
  -- Its place in the chat's queue and transcript: the seq of a `user_message` frame. Queued tasks can trade places.
  position bigint not null,
  -- `turn`, `command`, or one that a feature adds.
  kind text not null,
  access text not null constraint tasks_access check (access in ('write', 'read_only')),
  parent_id text collate "C" constraint tasks_parent references tasks on delete set null,
  -- A commit in the project's store for a read-only task to read.
  snapshot text,
  -- Read-only tasks of one group share a copy of the snapshot and may share an agent's process.
  task_group text,
  agent text not null,
  model text,
  mode text,
  system_prompt text,
  -- While it is queued, what it does to the running turn: nothing (`queue`), `steer` or `interrupt`.
  delivery text not null default 'queue',
  not_before timestamptz,
  -- The chat's agent and model when it was queued, to go back to if it is withdrawn.
  prior_agent text,
  prior_model text,
  unattended boolean not null default false,
  idempotency_key text,
  -- On whose behalf it runs, who wrote its words, and how many hooks led to it.
  actor jsonb not null default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}',
  origin text generated always as (actor->>'origin') stored,
  -- Its review policy, in place of its chat's.
  review json,
  state text not null default 'pending'
    constraint tasks_state check (state in ('pending', 'running', 'completed', 'failed', 'cancelled', 'interrupted')),
  -- `front`, or the worker that ran it.
  host text,
  waiting_reason text,
  -- How the front tells a worker to stop it.
  stop_requested boolean not null default false,
  started_seq bigint,
  session_origin text,
  handoff text,
  -- What Tenuto put ahead of the message for the built-in agent, which has no session to remember it.
  preamble text,
  error json,
  usage jsonb,
  checkpoint text,
  changed_paths jsonb not null default '[]',
  created_at timestamptz not null default now(),
  started_at timestamptz,
  ended_at timestamptz,
  -- Why the agent `auto` chose its agent, and any parts for sub-agents.
  routing json,
  constraint tasks_position_unique unique (chat_id, position)
);
create unique index tasks_idempotency on tasks (chat_id, idempotency_key) where idempotency_key is not null;
create unique index tasks_one_running on tasks (chat_id) where state = 'running';
create index tasks_open on tasks (chat_id, position) where state in ('pending', 'running');
create index tasks_by_end on tasks (ended_at) where ended_at is not null;
create index tasks_by_group on tasks (task_group) where task_group is not null;
create index tasks_by_parent on tasks (parent_id) where parent_id is not null;

-- The transcript, kept for good. A reply's text and parts are written when its turn ends.
create table messages (
  id text collate "C" constraint messages_pkey primary key,
  chat_id text collate "C" not null constraint messages_chat references chats on delete cascade,
  -- Twice the seq of the frame that began the entry, plus one for a reply, which so follows its own message.
  position bigint not null,
  role text not null constraint messages_role check (role in ('user', 'assistant', 'system')),
  task_id text collate "C" constraint messages_task references tasks on delete cascade,
  text text not null default '',
  parts json not null default '[]',
  -- The seq from which it is history that an agent may be told. Null while its turn is open, and if it never ran.
  settled_seq bigint,
  -- Of an imported message: who said it, and what its source called it.
  speaker text,
  ref text,
  created_at timestamptz not null default now(),
  constraint messages_position_unique unique (chat_id, position),
  constraint messages_one_for_each_role unique (task_id, role)
);
create index messages_settled on messages (chat_id, settled_seq);

-- What the built-in agent reads in place of older messages. Those with no parent together cover the start of the chat.
create table summaries (
  id text collate "C" constraint summaries_pkey primary key,
  chat_id text collate "C" not null constraint summaries_chat references chats on delete cascade,
  -- The summary that it was condensed into.
  parent_id text collate "C" constraint summaries_parent references summaries,
  -- Orders a chat's summaries by where they begin.
  place integer not null,
  -- It tells of the chat up to here, so a session that has seen this far does not need it.
  last_seq bigint not null,
  depth integer not null,
  text text not null,
  method text not null constraint summaries_method check (method in ('normal', 'aggressive', 'cut', 'window')),
  message_count integer not null,
  agents json not null,
  from_at timestamptz not null,
  to_at timestamptz not null
);
create index summaries_by_chat on summaries (chat_id, place);
create index summaries_by_parent on summaries (parent_id) where parent_id is not null;

-- What a summary of depth 0 was made from. The key says that nothing is summarised twice.
create table summary_sources (
  message_id text collate "C" not null constraint summary_sources_message references messages on delete cascade,
  -- A built-in agent's reply is summarised step by step. Any other message has only step 0.
  step integer not null,
  -- It is the message's last step.
  closes boolean not null,
  summary_id text collate "C" not null constraint summary_sources_summary references summaries on delete cascade,
  place integer not null,
  constraint summary_sources_pkey primary key (message_id, step)
);
create index summary_sources_by_summary on summary_sources (summary_id);

-- What a provider attached to one step of a built-in agent's reply and wants back: reasoning, signatures, ids.
create table step_replays (
  message_id text collate "C" not null constraint step_replays_message references messages on delete cascade,
  step integer not null,
  replay json not null,
  constraint step_replays_pkey primary key (message_id, step)
);

-- The log that clients replay, and the only copy of a reply while it streams. Trimmed after a day.
create table frames (
  chat_id text collate "C" not null constraint frames_chat references chats on delete cascade,
  seq bigint not null,
  event json not null,
  created_at timestamptz not null default now(),
  constraint frames_pkey primary key (chat_id, seq)
);

-- The whole of each tool call that its reply holds only in part. A fork has copies under the same ids.
create table tool_calls (
  id text collate "C" not null,
  chat_id text collate "C" not null constraint tool_calls_chat references chats on delete cascade,
  content jsonb not null,
  constraint tool_calls_pkey primary key (id, chat_id)
);
create index tool_calls_by_chat on tool_calls (chat_id);

-- Ids follow the order of commits, so a cursor never passes an event that is yet to commit. The lock lasts until then.
create function next_event_id() returns bigint language plpgsql as $$
begin
  perform pg_advisory_xact_lock(7474750);
  return (select coalesce(max(id), 0) + 1 from events);
end $$;

-- What happened, stored last in the commit that it tells of. Trimmed after a day, once every consumer has read it.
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

-- The ledger: a row for each task of an agent's. It holds no words, and outlives chats and projects.
create table spending (
  task_id text collate "C" constraint spending_pkey primary key,
  project_id text collate "C" not null,
  -- The chat or the run that it is charged to.
  scope text not null,
  account_id text collate "C" not null,
  kind text not null,
  agent text not null,
  unattended boolean not null,
  usage jsonb,
  -- When the task ended, or last reported.
  spent_at timestamptz not null,
  user_id text collate "C" not null default 'owner'
);
create index spending_by_time on spending (spent_at);
create index spending_by_account on spending (account_id);
create index spending_by_user on spending (user_id, spent_at);

create table attachments (
  id text collate "C" constraint attachments_pkey primary key,
  chat_id text collate "C" not null constraint attachments_chat references chats on delete cascade,
  name text not null,
  media_type text not null,
  data bytea not null,
  created_at timestamptz not null default now(),
  -- What agents are given in place of `data`: a spreadsheet's cells, or a note that it was deleted.
  as_text text,
  is_deleted boolean not null default false
);
create index attachments_by_chat on attachments (chat_id);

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

-- The idempotency key of a slash command, and its answer. The answer is null until the command has ended.
create table command_keys (
  chat_id text collate "C" not null constraint command_keys_chat references chats on delete cascade,
  key text not null,
  result json,
  constraint command_keys_pkey primary key (chat_id, key)
);

create table agent_sessions (
  chat_id text collate "C" not null constraint agent_sessions_chat references chats on delete cascade,
  agent text not null,
  -- The agent's own id for the session, good only with the same folder and access.
  native_id text not null,
  cwd text not null,
  access text not null,
  crashed boolean not null default false,
  -- The session knows the chat up to here.
  seen_seq bigint not null default 0,
  offer json not null,
  usage json,
  last_active_at timestamptz not null default now(),
  -- Whose turns it has taken, and so whose personal memory it holds.
  user_id text collate "C" not null default 'owner',
  constraint agent_sessions_pkey primary key (chat_id, agent)
);

-- What was asked and answered is in the reply; these rows say which requests are still open.
create table permission_requests (
  id text collate "C" constraint permission_requests_pkey primary key,
  chat_id text collate "C" not null constraint permission_requests_chat references chats on delete cascade,
  created_at timestamptz not null default now(),
  -- Left by the front for the worker whose agent asked.
  answer json,
  resolved_at timestamptz
);
create index permission_requests_by_chat on permission_requests (chat_id, resolved_at);

-- "Always allow". Without a chat it holds for the whole project.
create table permission_grants (
  id text collate "C" constraint permission_grants_pkey primary key,
  project_id text collate "C" not null constraint permission_grants_project references projects on delete cascade,
  chat_id text collate "C" constraint permission_grants_chat references chats on delete cascade,
  kind text not null,
  subject text not null,
  created_at timestamptz not null default now(),
  -- The subject is the first words of a command, and then " *".
  is_prefix boolean not null default false,
  -- The answer to a request that a restart cut off: it holds once, in this task.
  task_id text collate "C" constraint permission_grants_task references tasks on delete cascade
);
create index permission_grants_by_task on permission_grants (task_id) where task_id is not null;
create index permission_grants_by_project on permission_grants (project_id);

-- A chat's files, as commits in its project's store. What is staged is the difference between the two.
create table stages (
  chat_id text collate "C" constraint stages_pkey primary key constraint stages_chat references chats on delete cascade,
  baseline text not null,
  checkpoint text not null,
  -- The branch, HEAD, index and submodules that the worktree's own git shows.
  origin json not null,
  -- Ignored files that were copied in, and never count as changes.
  copied json not null,
  -- Pairs of a staged path and the agents that changed it.
  authors json not null,
  -- Files that git could not read, and every conflict that a sync has left, settled or not.
  unreadable json not null,
  conflicts json not null,
  -- The ids of the applies that the baseline holds: those not undone.
  applied json not null
);

-- The stage as each turn left it, for turn diffs, rewind and fork. `before` includes hand edits made ahead of the turn.
create table turn_stages (
  task_id text collate "C" constraint turn_stages_pkey primary key
    constraint turn_stages_task references tasks on delete cascade,
  before text not null,
  baseline text not null,
  checkpoint text not null,
  origin json not null,
  applied json not null
);

-- `id` and `undo_id` name journals: one that has no row here never committed, and is rolled back.
create table applies (
  id text collate "C" constraint applies_pkey primary key,
  chat_id text collate "C" not null constraint applies_chat references chats on delete cascade,
  paths json not null,
  authors json not null,
  -- The chat's baseline on both sides of the apply.
  before text not null,
  after text not null,
  -- The checkout on both sides of it, as commits in the store.
  written json not null,
  undo_id text collate "C",
  created_at timestamptz not null default now(),
  -- A commit of the user's has been seen to hold it.
  is_committed boolean not null default false,
  -- Who asked for it, once there is more than one user.
  actor json
);
create index applies_by_chat on applies (chat_id, created_at desc);

create table discards (
  id text collate "C" constraint discards_pkey primary key,
  chat_id text collate "C" not null constraint discards_chat references chats on delete cascade,
  paths json not null,
  authors json not null,
  -- The chat's checkpoint on both sides of the discard.
  before text not null,
  after text not null,
  restored boolean not null default false,
  created_at timestamptz not null default now()
);
create index discards_by_chat on discards (chat_id, created_at desc);

-- Line comments on the diff, until they are sent.
create table comments (
  id text collate "C" constraint comments_pkey primary key,
  chat_id text collate "C" not null constraint comments_chat references chats on delete cascade,
  path text not null,
  side text not null constraint comments_side check (side in ('old', 'new')),
  line integer not null,
  quote text not null,
  text text not null,
  created_at timestamptz not null default now(),
  -- The commit and the path of the file as it was commented on, from which the line is followed.
  anchor json not null
);
create index comments_by_chat on comments (chat_id, created_at);

-- Further hosts. One is up while its `presence`, a job of pg-boss, is active.
create table workers (
  name text constraint workers_pkey primary key,
  version text not null,
  capacity integer not null,
  agents json not null,
  presence uuid not null,
  draining boolean not null default false,
  started_at timestamptz not null default now()
);

create table flow_runs (
  id text collate "C" constraint flow_runs_pkey primary key,
  project_id text collate "C" not null constraint flow_runs_project references projects on delete cascade,
  chat_id text collate "C" constraint flow_runs_chat references chats on delete set null,
  flow_name text not null,
  -- The flow as it was at launch, personas included, so that an edit cannot break a resume.
  definition json not null,
  band text not null,
  fast boolean not null,
  input json not null,
  agent text not null,
  model text,
  snapshot text not null,
  os_enforced boolean not null,
  actor jsonb not null default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}',
  details jsonb not null default '{}',
  status text not null default 'running'
    constraint flow_runs_status check (status in ('running', 'completed', 'failed', 'cancelled')),
  report text,
  citations json not null default '[]',
  error json,
  created_at timestamptz not null default now(),
  ended_at timestamptz
);
create index flow_runs_by_project on flow_runs (project_id, created_at desc, id desc);
create index flow_runs_running on flow_runs (id) where status = 'running';

create table schedules (
  id text collate "C" constraint schedules_pkey primary key,
  project_id text collate "C" not null constraint schedules_project references projects on delete cascade,
  name text not null,
  definition json not null,
  status text not null constraint schedules_status check (status in ('active', 'paused', 'proposed', 'done')),
  -- The change that an agent asked for, until the user answers.
  request json,
  next_at timestamptz,
  -- Whom it runs as: whoever last said what it does, or that it should run.
  actor jsonb not null default '{"id": "owner", "name": "Owner", "role": "admin", "origin": "person", "hook_depth": 0}',
  constraint schedules_next_if_active check (status = 'active' or next_at is null),
  constraint schedules_name_unique unique (project_id, name)
);

-- A row commits with the task or run that it started, and with its schedule's next time.
create table schedule_firings (
  id text collate "C" constraint schedule_firings_pkey primary key,
  place bigint generated by default as identity,
  schedule_id text collate "C" not null constraint schedule_firings_schedule references schedules on delete cascade,
  due_at timestamptz not null,
  fired_at timestamptz not null,
  outcome text not null constraint schedule_firings_outcome check (outcome in ('started', 'skipped', 'failed')),
  reason text,
  chat_id text collate "C" constraint schedule_firings_chat references chats on delete set null,
  task_id text collate "C" constraint schedule_firings_task references tasks on delete set null,
  run_id text collate "C" constraint schedule_firings_run references flow_runs on delete set null
);
create index schedule_firings_by_schedule on schedule_firings (schedule_id, place);

-- Limits on unattended work, and on each user's. The id is the chat's or the user's for one's own, and otherwise the scope.
create table budgets (
  id text collate "C" constraint budgets_pkey primary key,
  scope text not null constraint budgets_scope check (scope in ('day', 'chat', 'run', 'user')),
  chat_id text collate "C" constraint budgets_chat references chats on delete cascade,
  tokens bigint,
  cost_usd double precision,
  time_zone text not null,
  user_id text collate "C"
);

-- Each decision to wake a session or not. Kept for 30 days.
create table wakes (
  id text collate "C" constraint wakes_pkey primary key,
  place bigint generated by default as identity,
  chat_id text collate "C" not null constraint wakes_chat references chats on delete cascade,
  agent text,
  outcome text not null
    constraint wakes_outcome check (outcome in ('sent', 'skipped', 'coalesced', 'rate_limited', 'failed')),
  reason text not null,
  detail text,
  task_id text collate "C" constraint wakes_task references tasks on delete set null,
  decided_at timestamptz not null
);
create index wakes_by_chat on wakes (chat_id, place);
create index wakes_by_time on wakes (decided_at);

-- Kept for 30 days.
create table notifications (
  id text collate "C" constraint notifications_pkey primary key,
  place bigint generated by default as identity,
  -- Names what happened, so that it is told once.
  key text not null constraint notifications_key_unique unique,
  project_id text collate "C" not null constraint notifications_project references projects on delete cascade,
  -- The chat or the run whose words it holds, and with which it goes.
  chat_id text collate "C" constraint notifications_chat references chats on delete cascade,
  run_id text collate "C" constraint notifications_run references flow_runs on delete cascade,
  event text not null,
  title text not null,
  body text not null,
  path text not null,
  created_at timestamptz not null default now(),
  user_id text collate "C" not null default 'owner',
  read_at timestamptz
);
create index notifications_by_time on notifications (created_at);
create index notifications_by_chat on notifications (chat_id);
create index notifications_by_run on notifications (run_id);

create table deliveries (
  notification_id text collate "C" not null constraint deliveries_notification references notifications on delete cascade,
  webhook text not null,
  status text not null default 'pending' constraint deliveries_status check (status in ('pending', 'delivered', 'failed')),
  attempts integer not null default 0,
  error text,
  next_at timestamptz not null default now(),
  constraint deliveries_pkey primary key (notification_id, webhook)
);

create table flow_steps (
  run_id text collate "C" not null constraint flow_steps_run references flow_runs on delete cascade,
  step_id text not null,
  position integer not null,
  kind text not null constraint flow_steps_kind check (kind in ('agent', 'code', 'command', 'approval')),
  agent text,
  status text not null default 'pending'
    constraint flow_steps_status check (status in ('pending', 'running', 'waiting', 'completed', 'failed', 'skipped', 'cancelled')),
  attempt integer not null default 0,
  chat_id text collate "C" constraint flow_steps_chat references chats on delete set null,
  task_id text collate "C",
  input text,
  output text,
  error json,
  details jsonb not null default '{}',
  started_at timestamptz,
  ended_at timestamptz,
  round integer not null default 1,
  -- An item's place in its list, from 1. It is 0 with no `for_each`, and until the list is known.
  part integer not null default 0,
  item text,
  stderr text,
  exit_code integer,
  constraint flow_steps_pkey primary key (run_id, step_id, round, part)
);
create index flow_steps_by_task on flow_steps (task_id);
create index flow_steps_by_chat on flow_steps (chat_id);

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

-- Memory: entries, and the decisions that made them.

-- The scope follows from which of `project_id`, `agent` and `conversation_id` are set.
create table memory_entries (
  id text collate "C" constraint memory_entries_pkey primary key,
  project_id text collate "C" constraint memory_entries_project references projects on delete cascade,
  agent text,
  type text not null constraint memory_entries_type check (type in ('user', 'feedback', 'project', 'reference')),
  name text not null,
  -- The name without its letter case and spacing.
  key text not null,
  description text not null,
  content text not null,
  topic text,
  importance float8 not null,
  confidence float8 not null,
  status text not null constraint memory_entries_status check (status in ('active', 'pending', 'superseded', 'archived')),
  supersedes text collate "C",
  provenance jsonb not null,
  access_count integer not null default 0,
  last_used_at timestamptz,
  created_at timestamptz not null,
  updated_at timestamptz not null,
  conversation_id text collate "C",
  -- Whose own an entry of the type `user` is. Null stands for the first admin.
  user_id text collate "C"
);
create unique index memory_entries_identity
  on memory_entries (coalesce(project_id, ''), type, key, coalesce(agent, ''), coalesce(conversation_id, ''), coalesce(user_id, ''))
  where status = 'active';
create index memory_entries_by_project on memory_entries (project_id, status);
create index memory_entries_by_chat on memory_entries ((provenance->>'chat_id'));

create table memory_decisions (
  id text collate "C" constraint memory_decisions_pkey primary key,
  position bigint generated always as identity constraint memory_decisions_position_unique unique,
  project_id text collate "C" constraint memory_decisions_project references projects on delete cascade,
  outcome text not null,
  name text not null,
  reason text not null,
  provenance jsonb not null,
  batch_id text collate "C",
  -- Each thing that it touched, before and after.
  changes json not null,
  -- The ids of the entries and chats that it holds words of. Forgetting any of them deletes it.
  mentions text[] not null,
  created_at timestamptz not null,
  reverted_at timestamptz,
  -- Set if it holds words that are one user's own.
  user_id text collate "C"
);
create index memory_decisions_by_project on memory_decisions (project_id, position);
create index memory_decisions_by_mention on memory_decisions using gin (mentions);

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

create table memory_summaries (
  id text collate "C" constraint memory_summaries_pkey primary key,
  project_id text collate "C" not null constraint memory_summaries_project references projects on delete cascade,
  chat_id text collate "C" constraint memory_summaries_chat references chats on delete cascade,
  title text not null,
  text text not null,
  -- What it expands to: messages, or other summaries.
  source_ids text[] not null,
  created_at timestamptz not null
);
create index memory_summaries_by_chat on memory_summaries (chat_id);

-- How far extraction has read each chat.
create table memory_extractions (
  chat_id text collate "C" constraint memory_extractions_pkey primary key
    constraint memory_extractions_chat references chats on delete cascade,
  read_seq bigint not null
);

-- What was said of a fact. When each fact ended is worked out from these as they are read.
create table memory_claims (
  id text collate "C" constraint memory_claims_pkey primary key,
  position bigint generated always as identity,
  project_id text collate "C" not null constraint memory_claims_project references projects on delete cascade,
  subject text not null,
  subject_key text not null,
  predicate text not null,
  object text not null,
  valid_from timestamptz not null,
  -- Only of a temporary fact.
  valid_to timestamptz,
  -- It says that the fact stopped at `valid_from`.
  ends boolean not null,
  confidence float8 not null,
  source jsonb not null
);
create index memory_claims_by_subject on memory_claims (project_id, subject_key, predicate);

-- The journal and the wiki. Here and below, `drawn_from` names what a row holds words of, and goes with.
create table memory_pages (
  id text collate "C" constraint memory_pages_pkey primary key,
  -- Null for a daily note of the workspace.
  project_id text collate "C" constraint memory_pages_project references projects on delete cascade,
  source text not null constraint memory_pages_source check (source in ('journal', 'wiki')),
  kind text not null,
  title text not null,
  text text not null,
  superseded text[] not null,
  source_ids text[] not null,
  drawn_from text[] not null,
  digest text not null,
  dated_at timestamptz not null,
  -- The lines that a person wrote. Null until a person edits the page.
  own_lines text[]
);
create index memory_pages_by_project on memory_pages (project_id, kind, dated_at);

create table memory_dreams (
  id text collate "C" constraint memory_dreams_pkey primary key,
  position bigint generated always as identity,
  project_id text collate "C" not null constraint memory_dreams_project references projects on delete cascade,
  status text not null default 'running' constraint memory_dreams_status check (status in ('running', 'completed', 'failed')),
  dry_run boolean not null,
  diary text not null default '',
  changes json not null default '[]',
  error text,
  -- How far it read the journal, and the texts that it made entries of.
  read_to timestamptz,
  promoted text[] not null default '{}',
  drawn_from text[] not null default '{}',
  started_at timestamptz not null,
  ended_at timestamptz,
  reverted_at timestamptz
);
create unique index memory_dreams_one_running on memory_dreams (project_id) where status = 'running';
create index memory_dreams_by_project on memory_dreams (project_id, position);

-- What dreams leave for the user to settle.
create table memory_flags (
  id text collate "C" constraint memory_flags_pkey primary key,
  project_id text collate "C" not null constraint memory_flags_project references projects on delete cascade,
  dream_id text collate "C",
  kind text not null constraint memory_flags_kind check (kind in ('contradiction', 'quarantine')),
  text text not null,
  source_ids text[] not null,
  drawn_from text[] not null,
  -- Of a quarantine: the time of its oldest source.
  since timestamptz,
  cleared boolean not null default false,
  created_at timestamptz not null
);

-- Changes to USER.md. The file is brought into line wherever `wanted` and `applied` differ.
create table memory_curations (
  id text collate "C" constraint memory_curations_pkey primary key,
  position bigint generated always as identity,
  curation jsonb not null,
  wanted boolean not null default true,
  applied boolean not null default false
);

create table memory_pins (
  id text collate "C" constraint memory_pins_pkey primary key,
  chat_id text collate "C" not null constraint memory_pins_chat references chats on delete cascade,
  text text not null,
  created_at timestamptz not null
);
create index memory_pins_by_chat on memory_pins (chat_id);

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

-- Each SOUL.md as a session was last given it, so that a change is mentioned once.
create table memory_souls (
  path text constraint memory_souls_pkey primary key,
  digest text not null
);

-- Memory: the index. All of it can be built again from the tables above.

-- Texts that wait to be indexed, so that a turn's commit pays only for this row.
create table memory_backlog (
  source text not null,
  source_id text collate "C" not null,
  position bigint not null default 0,
  -- New each time that it is queued, so that the indexer can tell when what it read is out of date.
  version bigint generated always as identity,
  -- A long text takes several commits.
  passages_done integer not null default 0,
  queued_at timestamptz not null default now(),
  constraint memory_backlog_pkey primary key (source, source_id)
);
create index memory_backlog_in_order on memory_backlog (queued_at, position);

create function memory_enqueue() returns trigger language plpgsql as $$
declare
  place bigint := 0;
begin
  if tg_argv[0] = 'message' then place := new.position; end if;
  insert into memory_backlog (source, source_id, position) values (tg_argv[0], new.id, place)
    on conflict (source, source_id) do update set passages_done = 0, version = default;
  perform pg_notify('memory_backlog', '');
  return null;
end $$;
create trigger memory_enqueue after insert or update of settled_seq on messages
  for each row when (new.settled_seq is not null) execute function memory_enqueue('message');
create trigger memory_enqueue after insert or update of text on memory_summaries
  for each row execute function memory_enqueue('summary');
create trigger memory_enqueue_journal after insert on memory_pages
  for each row when (new.source = 'journal') execute function memory_enqueue('journal');
create trigger memory_enqueue_wiki after insert on memory_pages
  for each row when (new.source = 'wiki') execute function memory_enqueue('wiki');
create trigger memory_enqueue after update of report on flow_runs
  for each row when (new.report is not null) execute function memory_enqueue('report');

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

-- One source in one project, or with no project in all. A search reads only the shelves that it may see.
create table memory_shelves (
  id integer generated always as identity constraint memory_shelves_pkey primary key,
  project_id text collate "C" constraint memory_shelves_project references projects on delete cascade,
  source text not null,
  next_number integer not null,
  passages integer not null,
  total_length bigint not null,
  constraint memory_shelves_identity unique nulls not distinct (project_id, source)
);

-- What a search finds: a short text, or a piece of a long one.
create table memory_passages (
  shelf integer not null constraint memory_passages_shelf references memory_shelves on delete cascade,
  number integer not null,
  source_id text collate "C" not null,
  chat_id text collate "C" constraint memory_passages_chat references chats on delete cascade,
  -- Counts a chat's message passages, so that neighbours differ by one.
  place integer,
  speaker text,
  topic text,
  length integer not null,
  created_at timestamptz not null,
  text text not null,
  terms text[] not null,
  constraint memory_passages_pkey primary key (shelf, number)
);
create index memory_passages_by_source on memory_passages (source_id);
create index memory_passages_by_chat on memory_passages (chat_id, place);
create index memory_passages_by_time on memory_passages (shelf, created_at);

-- Where a term stands among 1,024 passages, so that a common term costs a few rows rather than thousands.
-- A posting is four bytes: two for the passage's number in the block, the term's count, and the passage's length.
create table memory_postings (
  shelf integer not null,
  term text collate "C" not null,
  block integer not null,
  postings bytea not null,
  constraint memory_postings_pkey primary key (shelf, term, block)
) with (fillfactor = 70);

-- The words that a mistyped one may have meant, found by their first or last three letters.
create table memory_words (
  shelf integer not null,
  term text collate "C" not null,
  constraint memory_words_pkey primary key (shelf, term)
);
create index memory_words_by_ending on memory_words (shelf, right(term, 3));

-- However a passage goes, its words go with it.
create function memory_unindex() returns trigger language plpgsql as $$
begin
  if not exists (select from gone) then return null; end if;
  -- The shelf comes first, as it does for the indexer, so that no two writers of its postings can deadlock.
  update memory_shelves set passages = passages - lost.count, total_length = total_length - lost.length
    from (select shelf, count(*), sum(length) as length from gone group by shelf) as lost where id = lost.shelf;
  -- Planned each time, since a plan for a whole chat would be slow for one entry.
  execute $postings$ with touched as (
    select shelf, term, number / 1024 as block, array_agg(int2send((number % 1024)::smallint)) as numbers
    from gone, unnest(terms) as term group by 1, 2, 3
  ), emptied as (
    delete from memory_postings as posted using touched
    where (posted.shelf, posted.term, posted.block) = (touched.shelf, touched.term, touched.block)
      and length(postings) = 4 * cardinality(numbers)
  )
  update memory_postings as posted set postings = (
      select string_agg(substr(postings, byte, 4), '') from generate_series(1, length(postings), 4) as byte
      where substr(postings, byte, 2) <> all (numbers))
    from touched where (posted.shelf, posted.term, posted.block) = (touched.shelf, touched.term, touched.block)
      and length(postings) > 4 * cardinality(numbers) $postings$;
  execute $words$ delete from memory_words as word using (select distinct shelf, unnest(terms) as term from gone) as lost
    where (word.shelf, word.term) = (lost.shelf, lost.term)
      and not exists (select from memory_postings where shelf = word.shelf and term = word.term) $words$;
  return null;
end $$;
create trigger memory_unindex after delete on memory_passages referencing old table as gone
  for each statement execute function memory_unindex();

-- `signs` has a bit for each dimension and picks candidates; `vector` has a byte for each and ranks them.
create table memory_vectors (
  shelf integer not null,
  number integer not null,
  model text not null,
  signs bit varying not null,
  vector bytea not null,
  constraint memory_vectors_pkey primary key (shelf, number),
  constraint memory_vectors_passage foreign key (shelf, number) references memory_passages on delete cascade
);
create index memory_vectors_by_model on memory_vectors (shelf, model, number);

-- Memory: what was asked of it. A recall with no signals found nothing.

create table memory_recalls (
  id text collate "C" constraint memory_recalls_pkey primary key,
  position bigint generated always as identity constraint memory_recalls_position_unique unique,
  project_id text collate "C" constraint memory_recalls_project references projects on delete cascade,
  chat_id text collate "C" constraint memory_recalls_chat references chats on delete cascade,
  task_id text collate "C",
  kind text not null constraint memory_recalls_kind check (kind in ('turn', 'tool', 'search')),
  query text not null,
  -- Of a turn: its trace, which holds ids and no text.
  layers json,
  created_at timestamptz not null
);
create index memory_recalls_by_project on memory_recalls (project_id, position);
create index memory_recalls_by_chat on memory_recalls (chat_id, position);
create index memory_recalls_by_task on memory_recalls (task_id);
create index memory_recalls_by_time on memory_recalls (created_at);

create table memory_signals (
  recall_id text collate "C" not null constraint memory_signals_recall references memory_recalls on delete cascade,
  source text not null,
  source_id text collate "C" not null,
  -- The chat that the recalled text is from.
  chat_id text collate "C" constraint memory_signals_chat references chats on delete cascade,
  -- From 0 to 1: how much of the query it matched.
  relevance float8 not null,
  constraint memory_signals_pkey primary key (recall_id, source_id)
);
create index memory_signals_by_source on memory_signals (source_id);
create index memory_signals_by_chat on memory_signals (chat_id);

-- The lines of memory in a task's `preamble`, which the built-in agent is sent again with every request.
create table memory_quotes (
  task_id text collate "C" not null constraint memory_quotes_task references tasks on delete cascade,
  source_id text collate "C" not null,
  -- The chat that the quoted text is from.
  chat_id text collate "C",
  line text not null
);
create index memory_quotes_by_task on memory_quotes (task_id);
create index memory_quotes_by_source on memory_quotes (source_id);
create index memory_quotes_by_chat on memory_quotes (chat_id);

create function memory_unquote() returns trigger language plpgsql as $$
begin
  update tasks set preamble = replace(preamble, e'\n' || old.line || e'\n', e'\n') where id = old.task_id;
  return null;
end $$;
create trigger memory_unquote after delete on memory_quotes for each row execute function memory_unquote();

-- What each agent session has been given, so that nothing is sent to it twice.
create table memory_sent (
  chat_id text collate "C" not null constraint memory_sent_chat references chats on delete cascade,
  agent text not null,
  key text collate "C" not null,
  constraint memory_sent_pkey primary key (chat_id, agent, key)
);

-- What came of each hook that an event matched. Trimmed after two weeks.
create table hook_runs (
  id bigint generated always as identity constraint hook_runs_pkey primary key,
  project_id text collate "C" not null constraint hook_runs_project references projects on delete cascade,
  chat_id text collate "C" constraint hook_runs_chat references chats on delete cascade,
  task_id text collate "C",
  name text not null,
  event text not null,
  source text not null,
  outcome text not null
    constraint hook_runs_outcome check (outcome in ('applied', 'denied', 'failed', 'skipped', 'dropped', 'rejected')),
  reason text,
  output text not null,
  duration_ms integer not null,
  created_at timestamptz not null default now()
);
create index hook_runs_by_chat on hook_runs (chat_id, id);

-- Stored by the commit that ends the reviewed turn. A rejection's continuation is stored by the commit of its verdict.
create table reviews (
  id text collate "C" constraint reviews_pkey primary key,
  chat_id text collate "C" not null constraint reviews_chat references chats on delete cascade,
  task_id text collate "C" not null constraint reviews_task references tasks on delete cascade
    constraint reviews_once unique,
  policy json not null,
  round integer not null,
  -- Where in the chat a person asked for it; null if a policy did.
  requested_seq bigint,
  -- Null until the project's checks have run.
  checks json,
  reviewer text,
  reviewer_chat_id text collate "C",
  reviewer_task_id text collate "C" constraint reviews_reviewer_task references tasks on delete set null,
  outcome text
    constraint reviews_outcome check (outcome in ('approved', 'rejected', 'blocked', 'error', 'timeout', 'invalid_output')),
  decided_by text,
  reason text,
  confidence double precision,
  missing_work json not null default '[]',
  next_round_guidance text,
  continuation_task_id text collate "C" constraint reviews_continuation references tasks on delete set null
    constraint reviews_continuation_unique unique,
  -- It has its outcome, and holds no agent and no copy of the code.
  settled boolean not null default false,
  created_at timestamptz not null default now(),
  decided_at timestamptz
);
create index reviews_by_chat on reviews (chat_id);
create index reviews_by_reviewer_task on reviews (reviewer_task_id);
create index reviews_open on reviews (id) where not settled;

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

-- A task that an agent delegated. Its `parent_id` names that agent's task.
create table subagents (
  task_id text collate "C" constraint subagents_pkey primary key constraint subagents_task references tasks on delete cascade,
  -- The user's turn above it.
  turn_id text collate "C" not null constraint subagents_turn references tasks on delete cascade,
  -- The place of each of its ancestors among that turn's sub-agents, and last its own.
  lineage integer[] not null,
  -- What the user must allow before it starts, if it is held less tightly than its parent.
  needs_leave text,
  -- Its requests up to this seq have been repeated in the user's turn.
  mirrored_seq bigint not null default 0,
  timed_out boolean not null default false,
  -- It has ended, and holds no agent and no files.
  settled boolean not null default false,
  -- The tools and steps that its parent gave it, and its time if that is not the usual one.
  limits json,
  timeout_seconds integer
);
create index subagents_by_turn on subagents (turn_id);
create index subagents_open on subagents (task_id) where not settled;

-- Best of N: one prompt, sent to several agents in forks of one chat.
create table contests (
  id text collate "C" constraint contests_pkey primary key,
  project_id text collate "C" not null constraint contests_project references projects on delete cascade,
  chat_id text collate "C" constraint contests_chat references chats on delete set null,
  text text not null,
  kept_chat_id text collate "C" constraint contests_kept_chat references chats on delete set null,
  created_at timestamptz not null default now()
);

create table contest_entries (
  chat_id text collate "C" constraint contest_entries_pkey primary key
    constraint contest_entries_chat references chats on delete cascade,
  contest_id text collate "C" not null constraint contest_entries_contest references contests on delete cascade,
  place integer not null,
  task_id text collate "C" not null constraint contest_entries_task references tasks on delete cascade
    constraint contest_entries_task_unique unique,
  -- Another entry was kept, and this one is yet to be archived.
  dropped boolean not null default false
);
create index contest_entries_by_contest on contest_entries (contest_id);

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
  -- The folder of its repo in the project; empty where the project is that repo.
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

-- The latest turn of a chat with `auto_apply`, until it is applied or given up.
create table auto_applies (
  chat_id text collate "C" constraint auto_applies_pkey primary key
    constraint auto_applies_chat references chats on delete cascade,
  task_id text collate "C" not null constraint auto_applies_task references tasks on delete cascade,
  -- What the chat was last told that it waits for.
  told text
);

-- A removed user keeps their row, since their work goes on naming them. `owner` is whoever has the home's token.
create table users (
  id text collate "C" constraint users_pkey primary key,
  name text not null,
  role text not null constraint users_role check (role in ('admin', 'member', 'viewer')),
  created_at timestamptz not null default now(),
  removed_at timestamptz,
  -- Their time zone, default agent and address for commits.
  preferences jsonb not null default '{}',
  -- Their own, by name.
  webhooks jsonb not null default '{}'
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

-- A bot of the settings. With another platform or server under its name it is another row, since ids mean other people there.
create table channels (
  id text collate "C" constraint channels_pkey primary key,
  name text not null,
  network text not null,
  -- What its adapter keeps, such as a cursor.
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
