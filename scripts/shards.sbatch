#!/usr/bin/env bash
# Runs `rv-evidence survey` or `calibrate` as a Slurm job array, with one shard for each task:
#   array=$(sbatch --parsable --array=1-16 scripts/shards.sbatch survey stars --out results)
#   sbatch --dependency="afterany:${array%%;*}" scripts/shards.sbatch survey stars --out results
# The second job computes whatever the array left, and builds the tables.
# The array must count from 1. RV_EVIDENCE_BIN names the program if it is not on the PATH.
#SBATCH --job-name=rv-evidence
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
#SBATCH --time=02:00:00
#SBATCH --requeue
set -euo pipefail

flags=(--threads "${SLURM_CPUS_PER_TASK:-1}")
if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then flags+=(--shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX"); fi
exec "${RV_EVIDENCE_BIN:-rv-evidence}" "$@" "${flags[@]}"
