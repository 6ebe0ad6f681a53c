"""Compares nacre with MYSTRAN and CalculiX on seeded decks. Run it as `python3 -m tests.peers.seeded`."""

import argparse
import json
import sys
from collections import Counter
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from .reference import LEVELS, REFINED, SAMPLE, TOLERANCE, Peers, disagreements, fingerprint, pack
from .registry import FEATURES
from .solvers import Failure, run_nacre
from .structure import Structure

BUILD = Path(__file__).resolve().parents[3] / "build"
SAMPLE_SIZE = 60


def seed_range(text):
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def fault(structure, peers, nacre, *options):
    """What is wrong with a structure, or nothing. Without nacre, that can only be the peer's failure."""
    try:
        reference = peers.settle(structure)
        wrong = disagreements(run_nacre(structure.model(), nacre, *options), reference) if nacre else {}
    except Failure as failure:
        return str(failure)
    return ", ".join(f"{name} {value:.1%}" for name, value in wrong.items())


def faults_of(peers, nacre, structure):
    """What is wrong by default, and what stays wrong on finer cells. Only the latter is a fault of the reading."""
    text = fault(structure, peers, nacre)
    return text, text and fault(structure, peers, nacre, *REFINED)


def compare(structures, peers, nacre):
    """Prints each seed that disagrees, and then how often each feature is misread."""
    counts, misread, agreeing, read_right = Counter(), Counter(), 0, 0
    with Pool() as pool:
        for structure, (text, rest) in zip(structures, pool.imap(partial(faults_of, peers, nacre), structures)):
            counts.update(structure.names)
            misread.update(structure.names * bool(rest))
            agreeing, read_right = agreeing + (not text), read_right + (not rest)
            if text:
                verdict = f"refined: {rest or 'agrees'}"
                print(structure.seed, structure.peer, " ".join(structure.names), text, verdict, sep="\t", flush=True)
    for name in sorted(misread, key=lambda name: -misread[name] / counts[name]):
        print(f"{name:28}{misread[name]:5} of {counts[name]}")
    outcome = f"agree to {TOLERANCE:.0%}" if nacre else "have settled"
    print(f"{agreeing} of {len(structures)} decks {outcome}, and {read_right} do if nacre may refine them")
    return agreeing >= 0.99 * len(structures)


def write(structure, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for level in (None, *LEVELS[structure.peer]):
        deck, name = structure.model(level).deck, f"_{structure.peer}_{level}" if level else ""
        (folder / f"seed_{structure.seed}{name}{deck.suffix}").write_text(deck.text())


def store_sample(structures, peers):
    """Takes settled seeds one by one, each with the features that the sample has least of. nacre has no say."""
    counts, seeds = Counter(), {}
    while len(seeds) < SAMPLE_SIZE:
        structure = max(structures, key=lambda s: sum(0.25 ** counts[name] for name in s.names))
        structures.remove(structure)
        if not fault(structure, peers, None):
            seeds[structure.seed] = {"decks": fingerprint(structure), "answer": pack(peers.settle(structure))}
            counts.update(structure.names)
    if missing := [feature.name for feature in FEATURES if not counts[feature.name]]:
        sys.exit(f"The sample lacks {', '.join(missing)}.")
    lines = ",\n".join(f'"{seed}": {json.dumps(seeds[seed], separators=(",", ":"))}' for seed in sorted(seeds))
    SAMPLE.write_text(f'{{"peers": {json.dumps(peers.versions())}, "seeds": {{\n{lines}\n}}}}\n')


def main():
    parser = argparse.ArgumentParser(prog="python3 -m tests.peers.seeded", description=__doc__)
    parser.add_argument("seeds", nargs="*", type=seed_range, default=[range(1000)], help="such as 7, or 0-999")
    parser.add_argument("--having", metavar="FEATURE", choices=[f.name for f in FEATURES], help="take only such seeds")
    parser.add_argument("--nacre", type=Path, default=BUILD / "nacre", help="the program")
    parser.add_argument("--peers", type=Path, default=BUILD / "solvers" / "bin", help="the folder of mystran and ccx")
    parser.add_argument("--cache", type=Path, default=BUILD / "seeded", help="the folder that keeps the peers' answers")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--only-peers", action="store_true", help="fill the cache, and do not run nacre")
    action.add_argument("--write", type=Path, metavar="FOLDER", help="write the decks, and run nothing")
    action.add_argument("--store-sample", action="store_true", help="renew the answers that the quick test compares with")
    options = parser.parse_args()

    structures = [Structure(seed) for seeds in options.seeds for seed in seeds]
    structures = [structure for structure in structures if options.having in (None, *structure.names)]
    if not structures:
        parser.error("no seed is selected")
    peers = Peers(options.peers.resolve(), options.cache)
    if options.write:
        for structure in structures:
            write(structure, options.write)
    elif options.store_sample:
        store_sample(structures, peers)
    elif not compare(structures, peers, None if options.only_peers else options.nacre.resolve()):
        sys.exit(1)


main()
