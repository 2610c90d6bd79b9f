#!/bin/sh
# Write small runs of every step with a released motifdask, for test_old_runs.py.
# v1 came from commit e088de4, and v2 from 7aae5b7:  sh make.sh v1 PATH/TO/motifdask
set -eu
kept=$(cd "$(dirname "$0")" && pwd)/$1
motifdask=$2
mkdir "/tmp/$1"  # Runs record the paths of their inputs. The tests replace this one.
cd "/tmp/$1"

"$motifdask" simulate -o data --datasets 2 --sequences 14 --length 60 --width 10 --conservation 1.8
printf '>M1 planted\nA [9 0 0 1 0 9]\nC [0 9 0 0 1 0]\nG [1 0 9 0 9 0]\nT [0 1 1 9 0 1]\n' > data/known.jaspar
"$motifdask" discover data/datasets.tsv -o discover --min-width 8 --max-width 12 --known data/known.jaspar --workers 1
"$motifdask" evaluate discover --truth data/truth.tsv
"$motifdask" export discover --format meme -o data/found.meme
"$motifdask" vote data/datasets.tsv -o vote --min-width 8 --max-width 12 --finders em,gibbs,consensus --workers 1
"$motifdask" refine data/datasets.tsv -o refine --motif discover --workers 1
"$motifdask" scan data/datasets.tsv -o scan --motif data/found.meme --workers 1
[ "$1" = v1 ] || "$motifdask" enrich data/datasets.tsv -o enrich --motif data/found.meme --workers 1

rm -rf ./*/report.html ./*/logos ./*/_staging ./*/.lock
cd /
mv "/tmp/$1" "$kept"
