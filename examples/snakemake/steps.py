"""The jobs of the Snakefile: steps.py STEP OUTPUT ARGUMENT..."""

import hashlib
import os
import random
import sys
import time
import zlib

BYTES_PER_SECOND = 1e6
BLOCK = 1 << 16
GZIP = 31  # zlib's code for a gzip header and the largest window.


class Connection:
    """Files behind a link that carries BYTES_PER_SECOND, reads and writes together."""

    def __init__(self):
        self.due = time.monotonic()

    def carry(self, block):
        self.due += len(block) / BYTES_PER_SECOND
        time.sleep(max(0, self.due - time.monotonic()))
        return block

    def read(self, path, share=1):
        left = round(os.path.getsize(path) * share)
        with open(path, "rb") as file:
            while block := file.read(min(BLOCK, left)):
                left -= len(block)
                yield self.carry(block)

    def write(self, path, blocks):
        with open(path, "wb") as file:
            for block in blocks:
                file.write(self.carry(block))


def packed(blocks):
    packer = zlib.compressobj(level=3, wbits=GZIP)
    yield from map(packer.compress, blocks)
    yield packer.flush()


def checksum(blocks):
    digest = hashlib.sha256()
    for block in blocks:
        digest.update(block)
    return digest.hexdigest()


def generate(store, output, sample, size):
    draw, size = random.Random(sample), int(size)
    blocks = (draw.randbytes(min(BLOCK, size - done)) for done in range(0, size, BLOCK))
    store.write(output, (block.translate(b"ACGT" * 64) for block in blocks))


def compress(store, output, reads):
    store.write(output, packed(store.read(reads)))


def verify(store, output, reads, archive):
    original = checksum(store.read(reads))
    if checksum(map(zlib.decompressobj(GZIP).decompress, store.read(archive))) != original:
        sys.exit(f"{archive} does not unpack to {reads}")
    store.write(output, [f"{original}  {reads}\n".encode()])


def pool(store, output, *samples):
    store.write(output, packed(block for reads in samples for block in store.read(reads, share=0.1)))


if __name__ == "__main__":
    steps = {step.__name__: step for step in (generate, compress, verify, pool)}
    steps[sys.argv[1]](Connection(), *sys.argv[2:])
