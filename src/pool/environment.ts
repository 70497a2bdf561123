// Chooses the environment variables that workers, and therefore all test cases, inherit.

/**
 * Matches the variables that git sets for a hook or an alias to identify its repository. If a test
 * case inherited them, `git init; git add -A` in a temporary folder would change the user's
 * repository instead. The list is from `git rev-parse --local-env-vars`, without
 * `GIT_CONFIG_COUNT`, which only users set.
 */
const GIT_REPOSITORY =
  /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|(INDEX|GRAFT|SHALLOW)_FILE|(INTERNAL_SUPER_)?PREFIX|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|NO_REPLACE_OBJECTS|REPLACE_REF_BASE|CONFIG(_PARAMETERS)?)$/;

/** Matches the variables in which git tells a commit hook who is committing, and when. */
const GIT_AUTHOR = /^GIT_AUTHOR_(NAME|EMAIL|DATE)$/;

/** Matches the variables that describe the user's terminal. They are meant for regtest's report. */
const TERMINAL = /^(FORCE_COLOR|CLICOLOR_FORCE|COLUMNS|LINES)$/;

export function workerEnvironment(): NodeJS.ProcessEnv {
  // `node --watch` sets this variable. It would make a worker message its parent about every module
  // that it loads.
  const { WATCH_REPORT_DEPENDENCIES, ...env } = process.env;
  // Either variable shows that git started regtest. git itself sets GIT_EXEC_PATH for every process
  // it starts, and other git clients set GIT_INDEX_FILE when they run a commit hook.
  const isStartedByGit = "GIT_EXEC_PATH" in env || "GIT_INDEX_FILE" in env;
  const dropped = isStartedByGit ? [TERMINAL, GIT_REPOSITORY, GIT_AUTHOR] : [TERMINAL];
  const kept = Object.entries(env).filter(([name]) => !dropped.some((each) => each.test(name)));
  // Some libraries colour their output whenever `CI` is set, and `NO_COLOR` stops them. `CI` itself
  // must stay, because a config or a test may use it to decide what to skip.
  return { ...Object.fromEntries(kept), ...("CI" in env && { NO_COLOR: "1" }) };
}
