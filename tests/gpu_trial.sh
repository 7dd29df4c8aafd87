#!/usr/bin/env bash
# gpu_trial.sh ARCHIVE FOLDER: checks and times this machine's device in under eight minutes, and
# writes report.txt and sheet.png into the folder. Attach both to a report of a bug.
#
# ARCHIVE is that of deploy/package/portable.sh. Beyond it and the driver, this needs only bash, tar,
# gzip and coreutils. GASWORKS_DEVICE chooses among devices. It carries on past a failure, and then
# exits with 1.
set -uo pipefail
export LC_ALL=C

die() {
  echo "gpu_trial.sh: $*" >&2
  exit 2
}

(($# == 2)) || die "usage: gpu_trial.sh ARCHIVE FOLDER"
[[ -f $1 ]] || die "there is no file $1"
archive=$(realpath -- "$1")
out=$(realpath -m -- "$2")
# Not in /tmp, from which some machines run no programs.
if ! mkdir -p "$out" || ! scratch=$(mktemp -d "$out/.trial.XXXXXX"); then
  die "cannot write to $out"
fi
server=
trap 'stop_server; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# Every part ends by this many seconds from the start, and within three more if it has to be killed.
last_second=465
stages=(fragment compute)
# A name, and the arguments. Each timed run is of a planet that the server has not seen.
cases=(
  "jupiter 4096|render jupiter --width 4096"
  "earthlike 4096|render earthlike --width 4096"
  "jupiter 256|render jupiter --width 256"
  "gas-giant draft 2048|render gas-giant --quality draft --width 2048"
  "saturn globe 1024|view saturn --width 1024"
  "jupiter deep tile|render jupiter --tile pz/10/640/533 --map color,normal"
  "jupiter 16384|render jupiter --width 16384"
)
failures=()
declare -A timings metrics

heading() { printf '\n==== %s (at %d s)\n\n' "$1" $SECONDS; }

fail() {
  failures+=("$1")
  echo "FAILED: $1"
}

# until_second SECOND COMMAND...: stops the command at that many seconds from the trial's start.
until_second() {
  (($1 > SECONDS)) || return 124
  timeout --foreground --kill-after 3 $(($1 - SECONDS)) "${@:2}"
}

# check NAME SECOND COMMAND...
check() {
  local status=0
  heading "$1"
  until_second "${@:2}" || status=$?
  if ((status == 124)); then
    fail "$1 ran out of time"
  elif ((status != 0)); then
    fail "$1 exited with $status"
  fi
}

describe_machine() {
  local line
  heading "Machine"
  date -u '+%F %R UTC'
  echo "Gasworks $(gasworksd --version)"
  # shellcheck disable=SC1091
  (source /etc/os-release && echo "$PRETTY_NAME, Linux $(uname -r), $(getconf GNU_LIBC_VERSION)")
  while read -r line && [[ $line != "model name"* ]]; do :; done </proc/cpuinfo
  echo "$(nproc) cores of${line#*:}"
  if command -v nvidia-smi >/dev/null; then
    until_second 15 nvidia-smi --format=csv \
      --query-gpu=name,driver_version,memory.total,memory.used,utilization.gpu,mig.mode.current
  fi
  shopt -s nullglob
  echo "devices:" /dev/nvidia[0-9cm]* /dev/dri/render*
  echo "EGL vendors:" {/etc,/usr/share}/glvnd/egl_vendor.d/*.json \
    "${__EGL_VENDOR_LIBRARY_FILENAMES:-}"
  shopt -u nullglob
  # A trial on the CPU of a machine that has a GPU is not what anyone wanted.
  if [[ -e /proc/driver/nvidia && $GASWORKS_DEVICE == auto ]]; then
    GASWORKS_DEVICE=gpu until_second 30 gasworks presets >/dev/null ||
      fail "NVIDIA's kernel driver is loaded, but OpenGL cannot use it"
  fi
}

# start_server STAGE METRICS_ADDRESS
start_server() {
  local line
  rm -f ready socket
  mkfifo ready
  gasworksd --shader-stage "$1" --metrics-listen "$2" --listen unix:socket --cache-mib 0 \
    --no-shader-warm-up --gpu-timeout-seconds 20 --log-level warning --log-format text >ready &
  server=$!
  read -r -t 20 line <ready || {
    stop_server
    return 1
  }
  metrics_port=
  [[ $line != *" port "* ]] || metrics_port=${line##* }
}

stop_server() {
  [[ -z $server ]] || {
    kill -KILL "$server"
    wait "$server"
  } 2>/dev/null
  server=
}

# Sets `metrics` to the microseconds that each pass has taken on the device, and the calls in all.
read_metrics() {
  local name value
  metrics=()
  [[ -n $metrics_port ]] || return 0
  while read -r name value; do
    case $name in
      gasworks_gpu_time_seconds_total*) name=${name#*\"} name=${name%\"*} ;;
      'gasworks_call_duration_seconds_sum{method="Render"}') name=calls ;;
      *) continue ;;
    esac
    printf -v value %.6f "$value"
    metrics[$name]=$((10#${value/./}))
  done < <(exec 3<>"/dev/tcp/127.0.0.1/$metrics_port" &&
    printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3 && timeout 2 cat <&3)
}

milliseconds() { printf '%d.%d' $(($1 / 1000)) $(($1 % 1000 / 100)); }

# draw SECOND SEED ARGUMENTS: sets `took` to its microseconds.
draw() {
  local start=${EPOCHREALTIME/./} arguments
  read -ra arguments <<<"$3"
  until_second "$1" gasworks "${arguments[@]}" --seed "$2" --server unix:socket -o '{map}.png' || return
  took=$((${EPOCHREALTIME/./} - start))
}

# time_case STAGE SECOND NAME ARGUMENTS: once to compile its shaders, then up to five times.
time_case() {
  local name first runs=0 spent=0 on_device=0 change
  local -A before
  draw "$2" 100 "$4" || return
  first=$took
  read_metrics
  for name in "${!metrics[@]}"; do before[$name]=${metrics[$name]}; done
  while ((runs < 5 && spent < 2000000)); do
    draw "$2" $((101 + runs)) "$4" || return
    ((++runs, spent += took))
  done
  timings[$1 $3]=$((spent / runs))
  echo "$3: $(milliseconds $((spent / runs))) ms a command, over $runs; the first took $(milliseconds "$first")"
  read_metrics
  [[ -n ${metrics[calls]:-} ]] || return 0
  for name in "${!metrics[@]}"; do
    metrics[$name]=$(((${metrics[$name]} - ${before[$name]:-0}) / runs))
    [[ $name == calls ]] || on_device=$((on_device + ${metrics[$name]}))
  done
  echo "  $(milliseconds "${metrics[calls]}") ms in the server, and $(milliseconds $on_device) on the device:"
  unset 'metrics[calls]'
  for name in "${!metrics[@]}"; do echo "${metrics[$name]} $name"; done | sort -rn |
    while read -r change name && ((100 * change > on_device)); do
      printf '  %3d%% %9s ms  %s\n' $((100 * change / on_device)) "$(milliseconds "$change")" "$name"
    done
}

# time_stage STAGE SECOND
time_stage() {
  local entry name status
  heading "Times as $1 shaders"
  if ! start_server "$1" 127.0.0.1:0; then
    echo "Trying without metrics, which need a loopback address and give each pass's share."
    start_server "$1" off || {
      fail "the server did not start with $1 shaders"
      return
    }
  fi
  for entry in "${cases[@]}"; do
    name=${entry%|*} status=0
    # It takes sixteen times as long as the first case.
    [[ $name != *16384 ]] || ((${timings[$1 jupiter 4096]:-1000000} < 1000000)) || status=124
    ((status != 0)) || time_case "$1" "$2" "$name" "${entry#*|}" || status=$?
    if ((status == 124)); then
      echo "$name: left out, for lack of time"
    elif ((status != 0)); then
      fail "$name, as $1 shaders"
      kill -0 "$server" 2>/dev/null || start_server "$1" off || return
    fi
  done
  stop_server
}

summarise() {
  local entry stage time
  heading "Summary"
  printf '%-24s%12s%12s\n' "milliseconds a command" "${stages[@]}"
  for entry in "${cases[@]}"; do
    printf '%-24s' "${entry%|*}"
    for stage in "${stages[@]}"; do
      time=${timings[$stage ${entry%|*}]:-}
      printf '%12s' "$([[ -n $time ]] && milliseconds "$time" || echo -)"
    done
    echo
  done
  echo
  ((${#failures[@]} == 0)) || printf 'FAILED: %s\n' "${failures[@]}"
  ((${#failures[@]} > 0)) || echo "Passed."
}

trial() {
  local stage
  describe_machine
  # Apart, so that a driver which crashes in one stage is still tried in the other.
  for stage in "${stages[@]}"; do
    check "The self-test as $stage shaders" $((SECONDS + 140)) \
      gasworksd --self-test --shader-stage "$stage"
  done
  check "The check of every preset" $((last_second - 60)) \
    gasworksd --self-test --references share/gasworks/references --sheet "$out/sheet.png"
  time_stage fragment $((SECONDS + (last_second - SECONDS) / 2))
  time_stage compute $last_second
  summarise
}

cd "$scratch" || die "cannot enter $scratch"
if ! tar -xzf "$archive" --strip-components 1 --no-same-owner || [[ ! -x bin/gasworksd ]]; then
  die "cannot unpack the programs from $archive"
fi
# Settings that are meant for a real server on this machine, such as its database.
for variable in "${!GASWORKS_@}"; do [[ $variable == GASWORKS_DEVICE ]] || unset "$variable"; done
# An empty shader cache, so that first times are those of a new machine.
export GASWORKS_DEVICE=${GASWORKS_DEVICE:-auto} XDG_CACHE_HOME=$scratch/cache PATH=$scratch/bin:$PATH
rm -f "$out/sheet.png"
mkfifo output
tee "$out/report.txt" <output &
writer=$!
trial >output 2>&1
wait $writer || die "cannot write $out/report.txt"
((${#failures[@]} == 0))
