// The variables that a worker inherits, and with it every case.

/**
 * git sets these for a hook or an alias, to name its repository. A case that inherited them and ran
 * `git init; git add -A` in a folder of its own would change the user's repository instead.
 * They are those of `git rev-parse --local-env-vars`, less `GIT_CONFIG_COUNT`, which only users set.
 */
const GIT_REPOSITORY =
  /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|(INDEX|GRAFT|SHALLOW)_FILE|(INTERNAL_SUPER_)?PREFIX|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|NO_REPLACE_OBJECTS|REPLACE_REF_BASE|CONFIG(_PARAMETERS)?)$/;

export function workerEnvironment(): NodeJS.ProcessEnv {
  // Under `node --watch`, this would have a worker tell its parent of each module it loads.
  const { WATCH_REPORT_DEPENDENCIES, ...env } = process.env;
  // git gives the first to all that it starts. Other clients give the second to a commit's hooks.
  const isStartedByGit = "GIT_EXEC_PATH" in env || "GIT_INDEX_FILE" in env;
  if (!isStartedByGit) return env;
  return Object.fromEntries(Object.entries(env).filter(([name]) => !GIT_REPOSITORY.test(name)));
}
