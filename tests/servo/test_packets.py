"""The parser and the virtual servos, byte by byte."""

import json

import pytest
from dynamixel_sdk import Protocol2PacketHandler
from hypothesis import given, settings, strategies as st

from labkit.servo import PULSE, VirtualBus, VirtualServo
from labkit.servo._protocol import Instruction
from labkit.servo._virtual.packets import HEADER, Packet, Parser, crc, encode
from tests.support import shared_data

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

# Runs of header bytes are what a parser trips over, so they must be common.
pieces = st.sampled_from([b"\xff", b"\xfd", b"\x00", b"\xff\xff\xfd", HEADER]) | st.binary(
    max_size=4
)
contents = st.lists(pieces, max_size=10).map(b"".join)
ids = st.integers(0, 252) | st.just(254)
packets = st.builds(Packet, ids, st.sampled_from(Instruction), contents, st.just(True))


def wire(packet):
    return encode(*packet[:3])


@seeded
@given(st.lists(packets, max_size=4), st.integers(1, 20))
def test_packets_survive_however_the_stream_is_cut(sent, size):
    stream, parser = b"".join(map(wire, sent)), Parser()
    chunks = [stream[start : start + size] for start in range(0, len(stream), size)]
    assert [packet for chunk in chunks for packet in parser.feed(chunk)] == sent


@seeded
@given(contents, packets, st.integers(0, 30), packets)
def test_a_packet_is_found_after_noise_and_after_a_broken_one(noise, broken, cut, packet):
    stream = noise + wire(broken)[:-1][:cut] + wire(packet)
    assert Parser().feed(stream)[-1] == packet


@seeded
@given(packets, st.integers(0, 10_000))
def test_no_packet_with_a_flipped_bit_is_taken_as_intact(packet, bit):
    damaged = bytearray(wire(packet))
    damaged[bit // 8 % len(damaged)] ^= 1 << bit % 8
    assert not any(found.intact for found in Parser().feed(bytes(damaged)))


@seeded
@given(packets)
def test_the_sdk_agrees_on_crc_and_stuffing(packet):
    sdk, data = Protocol2PacketHandler(), wire(packet)
    assert sdk.updateCRC(0, data, len(data) - 2).to_bytes(2, "little") == data[-2:]
    plain = sdk.removeStuffing(list(data))
    assert bytes(plain[8 : 5 + plain[5]]) == packet.parameters


@seeded
@given(st.lists(st.tuples(st.sampled_from([1, 254]), st.sampled_from(Instruction), contents)))
def test_whatever_is_asked_the_replies_are_well_formed(requests):
    bus = VirtualBus([VirtualServo()])
    for id, instruction, parameters in requests:
        for reply in Parser().feed(exchange(bus, encode(id, instruction, parameters))):
            assert reply.intact and reply.instruction == Instruction.STATUS


def exchange(bus, data):
    bus.send(data, 57_600)
    bus.advance(0.1)
    return bus.receive()


def manual():
    return {
        e["name"]: e for e in json.loads(shared_data("servo/protocol2_packets.json").read_text())
    }


def test_every_exchange_in_the_manual():
    examples = manual()
    assert len(examples) == 16
    for name, example in examples.items():
        positions = {3: 166, 7: 2079, 4: 1023} if name == "fast_sync_read" else {1: 166, 2: 2079}
        servos = [VirtualServo(id, model="XM430-W210", supply=11.9) for id in positions]
        for servo in servos:
            servo["firmware_version"], servo.temperature = 38, 36
            servo.shaft.angle = positions[servo.id] * PULSE
        bus = VirtualBus(servos)
        if before := {"action": "reg_write", "backup_restore": "backup_store"}.get(name):
            exchange(bus, bytes.fromhex(examples[before]["instruction"]))
        request = bytes.fromhex(example.get("instruction_corrected", example["instruction"]))
        assert exchange(bus, request) == bytes.fromhex(" ".join(example["status"])), name
        written = {
            "write": ("goal_position", [512, 0]),
            "reg_write": ("goal_velocity", [0, 0]),
            "action": ("goal_velocity", [200, 0]),
            "sync_write": ("goal_position", [150, 170]),
            "bulk_write": ("temperature_limit", [70, 80]),
        }
        if name in written:
            register, values = written[name]
            assert [servo[register] for servo in servos] == values, name


def test_the_manuals_misprinted_crc_earns_a_crc_error():
    request = bytes.fromhex(manual()["backup_restore"]["instruction"])
    assert crc(request[:-2]) != request[-2:]
    [reply] = Parser().feed(exchange(VirtualBus([VirtualServo()]), request))
    assert reply.parameters == b"\x03"


@pytest.mark.parametrize(
    ("instruction", "parameters", "error"),
    [
        (0x77, b"", 2),
        (Instruction.WRITE, bytes([11, 0, 2]), 4),  # no such mode
        (Instruction.WRITE, bytes([100, 0, 1]), 5),  # half a register
        (Instruction.WRITE, bytes([100, 0, 0x76, 3]), 6),  # 886
        (Instruction.WRITE, bytes([146, 0, 1]), 7),  # read-only
    ],
)
def test_error_codes(instruction, parameters, error):
    bus = VirtualBus([VirtualServo()])
    [reply] = Parser().feed(exchange(bus, encode(1, instruction, parameters)))
    assert reply.parameters == bytes([error])
