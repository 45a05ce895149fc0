"""How the servos on a bus answer each instruction."""

import struct
from collections.abc import Iterator

from labkit.servo._protocol import BROADCAST, Error, Instruction
from labkit.servo._table import REGISTERS
from labkit.servo._virtual.packets import Packet, encode, encode_joint_reply
from labkit.servo._virtual.servo import TABLE_SIZE, VirtualServo

_RETURN_LEVEL = REGISTERS["status_return_level"].address
_SYNC_READS = {Instruction.SYNC_READ, Instruction.FAST_SYNC_READ}
_FAST_READS = {Instruction.FAST_SYNC_READ, Instruction.FAST_BULK_READ}
_GROUP_READS = {*_SYNC_READS, *_FAST_READS, Instruction.BULK_READ}
_GROUP_WRITES = {Instruction.SYNC_WRITE, Instruction.BULK_WRITE}
_KEPT_BY_RESET = {b"\xff": (), b"\x01": ("id",), b"\x02": ("id", "baud_rate")}


def answer(servos: list[VirtualServo], packet: Packet) -> list[bytes]:
    """Carry out a packet on the servos that hear it, and return the replies in order."""
    if packet.instruction == Instruction.STATUS:
        return []
    if packet.id != BROADCAST:
        return _answer_one(servos, packet)
    if not packet.intact:
        return []
    if packet.instruction in _GROUP_READS:
        return _group_read(servos, packet)
    if packet.instruction in _GROUP_WRITES:
        for id, address, data in _writes(packet):
            for servo in servos:
                if servo.answers_to(id):
                    servo.write(address, data)
    elif packet.instruction == Instruction.PING:
        ids = sorted({servo.id for servo in servos})
        return [reply for id in ids for reply in _answer_one(servos, packet._replace(id=id))]
    else:
        for servo in servos:
            _carry_out(servo, packet)
    return []


def _answer_one(servos: list[VirtualServo], packet: Packet) -> list[bytes]:
    level = {Instruction.PING.value: 0, Instruction.READ.value: 1}.get(packet.instruction, 2)
    replies = []
    for servo in servos:
        if servo.answers_to(packet.id):
            speaks = servo.id == packet.id and servo.table[_RETURN_LEVEL] >= level
            error, data = _carry_out(servo, packet) if packet.intact else (Error.CRC, b"")
            if speaks and (servo.confirms_reboot or not servo.booting):
                replies.append(_status(packet.id, error | servo.alert, data))
    return [_collide(replies)] if replies else []


def _carry_out(servo: VirtualServo, packet: Packet) -> tuple[Error, bytes]:
    given = packet.parameters
    address = int.from_bytes(given[:2], "little")
    match packet.instruction:
        case Instruction.PING:
            return Error.NONE, servo.read(0, 2) + servo.read(6, 1)
        case Instruction.READ if len(given) == 4:
            return _read(servo, address, int.from_bytes(given[2:], "little"))
        case Instruction.WRITE if len(given) > 2:
            return servo.write(address, given[2:]), b""
        case Instruction.REGISTERED_WRITE if len(given) > 2:
            servo.registered, servo["registered_instruction"] = (address, given[2:]), 1
        case Instruction.READ | Instruction.WRITE | Instruction.REGISTERED_WRITE:
            return Error.LENGTH, b""
        case Instruction.ACTION if servo.registered:
            write, servo.registered, servo["registered_instruction"] = servo.registered, None, 0
            return servo.write(*write), b""
        case Instruction.FACTORY_RESET if given in _KEPT_BY_RESET:
            servo.factory_reset(keep=_KEPT_BY_RESET[given])
        case Instruction.REBOOT:
            servo.reboot()
        case Instruction.CLEAR if given == b'\x01DXL"':
            servo.fold_position()
        case Instruction.BACKUP if given in (b"\x01CTRL", b"\x02CTRL"):
            return _back_up(servo, restore=given[0] == 2), b""
        case _:
            return Error.INSTRUCTION, b""
    return Error.NONE, b""


def _back_up(servo: VirtualServo, restore: bool) -> Error:
    if servo["torque_enable"] or (restore and servo.backup is None):
        return Error.FAILED
    if restore and servo.backup:
        for name, register in REGISTERS.items():
            servo[name] = register.decode(servo.backup[register.address :][: register.size])
        servo.power_cycle()
    else:
        servo.backup, servo["backup_ready"] = bytes(servo.table), 1
    return Error.NONE


def _read(servo: VirtualServo, address: int, size: int) -> tuple[Error, bytes]:
    if address + size > TABLE_SIZE:
        return Error.ACCESS, b""
    return Error.NONE, servo.read(address, size)


def _group_read(servos: list[VirtualServo], packet: Packet) -> list[bytes]:
    fast = packet.instruction in _FAST_READS
    replies = []
    for id, address, size in _reads(packet):
        said = []
        for servo in servos:
            if servo.id == id and servo.table[_RETURN_LEVEL]:
                error, data = _read(servo, address, size)
                status = error | servo.alert
                said.append(bytes([status, id]) + data if fast else _status(id, status, data))
        if not said:  # Each servo waits for the one before it.
            break
        replies.append(_collide(said))
    return [encode_joint_reply(replies)] if fast and replies else replies


def _reads(packet: Packet) -> list[tuple[int, int, int]]:
    """Return the ID, address and size of each read."""
    given = packet.parameters
    if packet.instruction not in _SYNC_READS:
        return [] if len(given) % 5 else list(struct.iter_unpack("<BHH", given))
    address, size = int.from_bytes(given[:2], "little"), int.from_bytes(given[2:4], "little")
    return [(id, address, size) for id in given[4:]]


def _writes(packet: Packet) -> Iterator[tuple[int, int, bytes]]:
    """Yield the ID, address and data of each write."""
    given = packet.parameters
    if packet.instruction == Instruction.BULK_WRITE:
        while len(given) > 5:
            id, address, size = struct.unpack_from("<BHH", given)
            if len(given) >= 5 + size:
                yield id, address, given[5 : 5 + size]
            given = given[5 + size :]
    elif len(given) > 4:
        address, size = struct.unpack_from("<HH", given)
        for start in range(4, len(given) - size, size + 1):
            yield given[start], address, given[start + 1 : start + 1 + size]


def _status(id: int, error: int, data: bytes) -> bytes:
    return encode(id, Instruction.STATUS, bytes([error]) + data)


def _collide(replies: list[bytes]) -> bytes:
    """Return what is on the wire when servos with one ID speak at once, a little out of step."""
    if len(replies) == 1:
        return replies[0]
    return bytes(a & b for a, b in zip(replies[0], b"\xff" + replies[1], strict=False))
