"""DYNAMIXEL Protocol 2.0 as a servo sees it. The driver leaves all this to the SDK.

FF FF FD 00 | ID | length (2) | instruction | parameters | CRC (2)
"""

from typing import NamedTuple

from labkit.servo._protocol import BROADCAST, Instruction

HEADER = b"\xff\xff\xfd\x00"
LONGEST = 1024
_MARK, _STUFFED = b"\xff\xff\xfd", b"\xff\xff\xfd\xfd"


class Packet(NamedTuple):
    id: int
    instruction: int
    parameters: bytes
    intact: bool = True  # whether the CRC was right


def _crc_of_byte(byte: int) -> int:
    value = byte << 8
    for _ in range(8):
        value = (value << 1) ^ (0x8005 if value & 0x8000 else 0)
    return value & 0xFFFF


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc(data: bytes) -> bytes:
    """Return the two check bytes that follow the data.

    >>> crc(b"123456789").hex()
    'e8fe'
    """
    value = 0
    for byte in data:
        value = (value << 8 & 0xFFFF) ^ _CRC_TABLE[value >> 8 ^ byte]
    return value.to_bytes(2, "little")


def encode(id: int, instruction: int, parameters: bytes = b"") -> bytes:
    """Build a packet. An FD is added wherever the contents would look like a header.

    >>> encode(1, Instruction.PING).hex(" ")
    'ff ff fd 00 01 03 00 01 19 4e'
    """
    body = (bytes([instruction]) + parameters).replace(_MARK, _STUFFED)
    packet = HEADER + bytes([id]) + (len(body) + 2).to_bytes(2, "little") + body
    return packet + crc(packet)


def encode_joint_reply(parts: list[bytes]) -> bytes:
    """Build the one reply to a fast read: each servo adds its part and the CRC so far."""
    length = 1 + sum(len(part) + 2 for part in parts)
    packet = HEADER + bytes([BROADCAST, *length.to_bytes(2, "little"), Instruction.STATUS])
    for part in parts:
        packet += part + crc(packet + part)
    return packet


class Parser:
    """Finds the packets in a stream of bytes, however it is cut up and whatever lies between."""

    def __init__(self) -> None:
        self._waiting = b""

    def feed(self, data: bytes) -> list[Packet]:
        """Take more bytes, and return the packets that they complete."""
        packets = []
        stream = self._waiting + data
        while (start := stream.find(HEADER)) >= 0:
            stream = stream[start:]
            end = 7 + int.from_bytes(stream[5:7], "little")
            # Contents never hold a header, so one among them means that a packet was cut short.
            if stream.find(HEADER, 1, end) > 0 or (len(stream) >= 7 and not 10 <= end <= LONGEST):
                stream = stream[1:]
            elif len(stream) < end:
                break
            else:
                body = stream[7 : end - 2].replace(_STUFFED, _MARK)
                intact = crc(stream[: end - 2]) == stream[end - 2 : end]
                packets.append(Packet(stream[4], body[0], body[1:], intact))
                stream = stream[end if intact else 1 :]
        else:
            stream = stream[-3:]  # perhaps the beginning of a header
        self._waiting = stream
        return packets
