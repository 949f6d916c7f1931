# shellcheck shell=bash disable=SC2154,SC2317
# Slurm warns this shell alone, so pass the warning on. SIGTERM means that Slurm is cancelling or
# pre-empting the job, and then it decides by itself whether to requeue.
child="" warned="" ending=""
forward() { if [[ -n $child ]]; then kill -USR1 "$child" 2>/dev/null; fi; }
trap 'warned=yes; forward' USR1
trap 'ending=yes; forward' TERM

index=$((task % islands))
island=${out:?}/island-$index
# Slurm can name only one folder for the logs of a whole array.
if $is_family; then exec >>"$out/slurm-$index.log" 2>&1; fi
progress() { grep -s '"saved_rounds"' "$island/status.json" | tr -cd 0-9; }
before=$(progress)
fail() {
    echo "Island $index $2" | tee "$island/failed" >&2
    exit "$1"
}

# A job that was submitted from inside another inherits that one's grant beside its own.
if [[ -n ${SLURM_MEM_PER_NODE:-} && -n ${SLURM_MEM_PER_CPU:-} ]]; then
    case $(scontrol show job "${SLURM_JOB_ID:-}") in
    *MinMemoryCPU=*) unset SLURM_MEM_PER_NODE ;;
    *MinMemoryNode=*) unset SLURM_MEM_PER_CPU ;;
    esac
fi

mkdir -p "$island"
config >"$island/submitted.toml" || fail 1 "cannot write its config."
"${program:?}" search "$island/submitted.toml" --out "$out" --island "$index/$islands" ${options[@]+"${options[@]}"} &
child=$!
# A signal ends `wait` early, with the search still saving its work.
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
code=$?

if [[ -n $warned && -z $ending && $code -ge 75 ]]; then
    after=$(progress)
    if ((${after:-0} <= ${before:-0})); then
        fail 1 "made no progress in this job, so it is not requeued. Submit it with a longer --time."
    fi
    echo "Island $index is unfinished: requeueing it." >&2
    scontrol requeue "${SLURM_ARRAY_JOB_ID:?}_$task"
elif [[ -z $ending && $code -ne 0 && $code -ne 75 ]]; then
    fail "$code" "failed with code $code."
fi
exit "$code"
