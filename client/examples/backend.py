"""A game backend asks for a planet's texture: backend.py ADDRESS SEED FILE"""

import sys

import gasworks


def main(address: str, seed: str, path: str) -> None:
    with gasworks.Client(address, timeout=300) as client:
        # Pinned, so that a seed means the same planet for good.
        result = client.render("gas-giant@1", seed=seed, quality="draft", width=1024, path=path)
    print(result[0].sha256)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (gasworks.Error, OSError) as error:
        sys.exit(str(error))
