// What a host's shell is taught first. It is POSIX sh, and knows no target, plan or record: it only looks and writes.
export const FUNCTIONS = `
set +a +e +u +v +x -f
exec 2>/dev/null
# A request that has begun is carried through, whatever becomes of the connection.
trap : HUP PIPE
unset IFS CDPATH BLOCK_SIZE BLOCKSIZE LS_BLOCK_SIZE CLICOLOR_FORCE
own_locale=\${LC_ALL-}
own_umask=$(umask)
LC_ALL=C
export LC_ALL

# Only a builtin may write a content. A program would have it on its command line.
if (PATH=/dev/null; printf ''); then
  put() { printf %b "$1"; }
elif (PATH=/dev/null; print -n ''); then
  put() { print -n -- "$1"; }
else
  lacking=' printf, as a builtin of sh'
fi

# Starts a field. Whatever is printed next belongs to it.
tell() { printf '%s:%s' "$mark" "\${1-}"; return 0; }
finish() { printf '%s.' "$mark"; }

greet() {
  for tool in cat chmod chown cmp id ls mkdir mv rm rmdir; do
    command -v "$tool" >/dev/null || lacking="\${lacking-} $tool"
  done
  tell "\${lacking-}"
  tell "$own_umask"
  tell; id -u
  tell; id -G
  tell $$
  tell; cat /proc/$$/stat 2>/dev/null
  tell; uname -n 2>/dev/null
  tell; readlink /proc/$$/ns/pid 2>/dev/null
}

# Sets $real to where an absolute path leads, even if nothing is there yet. The root folder is the empty text.
follow() {
  real=$1 rest= hops=0
  until [ -d "$real/" ]; do
    if [ -L "$real" ]; then
      hops=$((hops + 1))
      [ $hops -le 40 ] && to=$(readlink "$real" && echo .) || return 2
      to=\${to%?.}
      case $to in /*) real=$to ;; *) real=\${real%/*}/$to ;; esac
    else
      rest=/\${real##*/}$rest real=\${real%/*}
    fi
  done
  cd -P "$real/" 2>/dev/null || return 1
  real=\${PWD%/}$rest
}

# Whether $real lies in the folder $1.
inside() {
  case $real/ in */../*) return 1 ;; "$1"/*) return 0 ;; esac
  return 1
}

# Sets $root to the target dir $2. With a name in $1 it starts at that user's home, and with ~ at that of the login.
enter() {
  root=$2
  if [ -n "$1" ]; then
    who=\${1#'~'}
    [ -n "$who" ] || [ -z "$3" ] || who=\${SUDO_USER-}
    case $who in *[!A-Za-z0-9._-]*) root= ;; *) eval "root=~$who" ;; esac
    case $root in /*) root=\${root%/}$2 ;; *) tell; return 1 ;; esac
  fi
  if follow "$root"; then root=$real; fi
  tell "\${root:-/}"
}

# Three fields for $real: its mode, owner, group and size; with a limit in $1, its content; and how reading that went.
describe() {
  most=$1
  if ! inside "$root" || [ ! -e "\${real:-/}" ]; then tell; tell; tell; return; fi
  set -- $(ls -ldn "\${real:-/}" 2>/dev/null)
  tell "\${1-?} \${3-} \${4-} \${5-}"
  tell
  if [ -z "$most" ] || [ ! -f "$real" ] || [ "\${5-0}" -gt "$most" ]; then tell
  elif cat "$real" 2>/dev/null; then tell read
  elif [ -r "$real" ] || [ ! -e "$real" ]; then tell EIO
  else tell EACCES
  fi
}

# Five fields for a path from the target dir: where it lies, where it leads if it is a symlink, and its description.
look() {
  above=$root/$1
  if ! cd -P "\${above%/*}/" 2>/dev/null; then tell; tell; tell; tell; tell; return; fi
  real=\${PWD%/}/\${1##*/}
  tell "$real"
  if [ ! -L "$real" ]; then tell
  elif follow "$real"; then tell "\${real:-/}"
  else tell $?; tell; tell; tell; return
  fi
  describe "\${2-}"
}

# One field: a slash before each name in a folder, or a ? if it cannot be listed.
list() {
  tell
  [ -d "$1" ] || return 0
  [ -r "$1" ] && [ -x "$1" ] || { printf '?'; return; }
  set +f
  for name in "$1"/* "$1"/.*; do
    if [ -e "$name" ] || [ -L "$name" ]; then printf '/%s' "\${name##*/}"; fi
  done
  set -f
}

owner_id() { tell; id -u "$1" 2>/dev/null; }
group_id() {
  line=$(getent group "$1" 2>/dev/null) || while IFS= read -r line; do
    case $line in "$1":*) break ;; esac
  done </etc/group
  line=\${line#*:*:}
  tell "\${line%%:*}"
}

within() { follow "$2" && inside "$1" || { echo ': a symlink on its way leads out of the target dir'; return 1; }; }
absent() { [ ! -e "$1" ] && [ ! -L "$1" ]; }

# Whether a file holds just what comes in.
holds() {
  [ -f "$1" ] || return 9
  [ -r "$1" ] || { echo 'Permission denied'; return 1; }
  cmp -s - "$1" || return 9
}

# Prints the outermost folder that it had to make, and leaves it in $made. $2 is a umask.
make_folder() {
  made=
  [ -d "$1" ] && return
  made=$1
  while [ -n "\${made%/*}" ] && absent "\${made%/*}"; do made=\${made%/*}; done
  (umask "\${2:-$own_umask}" && exec mkdir -p "$1") && { printf %s "$made"; return 0; }
}

remove_empty() {
  folder=$1
  while [ \${#folder} -ge \${#2} ] && rmdir "$folder" 2>/dev/null; do folder=\${folder%/*}; done
  return 0
}

# It ends a pipe, and has a process of its own. cat says why a write fails, which a builtin may not.
store() { (umask "\${2:-$own_umask}" && set -C && exec cat >"$1"); }
discard() { status=$?; rm -f "$1" 2>/dev/null; return $status; }

# Some file systems refuse even a chown that changes nothing.
own() {
  chown "$2\${3:+:}$3" "$1" 2>/dev/null && return
  set -- "$2" "$3" $(ls -ldn "$1")
  [ "\${1:-$5}:\${2:-$6}" = "$5:$6" ] || return 8
}

flush() { sync "$1" 2>/dev/null || sync 2>/dev/null || :; }

# Two fields: the exit code and the output. That goes to a file, since a service that it starts would hold a pipe for ever.
run() {
  (
    cd "$1" 2>/dev/null || cd || :
    shift
    if [ -n "$own_locale" ]; then LC_ALL=$own_locale; else unset LC_ALL; fi
    exec "$@"
  ) >"$scratch/output" 2>&1
  tell $?
  tell; cat "$scratch/output"; rm -f "$scratch/output"
}

# Five fields on the owner of a claim: whether it runs, its state, its running time, the time now, and that of the claim.
owner() {
  tell; kill -0 "$1" && printf running
  tell; cat "/proc/$1/stat" 2>/dev/null
  tell; ps -o etime= -p "$1" 2>/dev/null
  tell; date +%s 2>/dev/null
  tell; date -r "$2" +%s 2>/dev/null || stat -c %Y "$2" 2>/dev/null
}
`;
