"""LLVM's arithmetic, casts and constants, as logic."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable

from .llvm_text import Instruction, Operand, split_operands
from .logic import Logic, exact_log2
from .netlist import FALSE, Bits, constant, cut, width_of

# The comparator's result bits are less, equal, greater and unordered. These are the ones that make a predicate true.
_FLOAT_PREDICATES = {"oeq": 2, "olt": 1, "ole": 3, "ogt": 4, "oge": 6, "une": 13}
_FLOAT_SIGN = constant(1 << 31, 32)
_REFUSED = {
    "fmul fdiv frem": "of float arithmetic, only addition, subtraction and comparison are supported",
    "sitofp uitofp fptosi fptoui fpext fptrunc": "conversions to or from floating point are not supported",
    "sdiv srem udiv urem": "division is supported only for unsigned values, by a constant power of two",
    "ptrtoint inttoptr": "pointers cannot be converted to or from integers",
}


def type_width(instruction: Instruction, kind: str) -> int:
    if kind == "ptr":
        raise instruction.refusal("a pointer cannot be chosen, compared or stored at run time; use an index")
    if kind != "float" and not re.fullmatch(r"i\d+", kind):
        raise instruction.refusal(f"the type {kind} is not supported")
    return 32 if kind == "float" else int(kind[1:])


def literal(instruction: Instruction, operand: Operand) -> Bits:
    width, text = type_width(instruction, operand.type), operand.value
    if text in ("undef", "poison", "true", "false"):
        return constant(text == "true", width)
    if operand.type != "float":
        return constant(int(text), width)
    value = struct.unpack(">d", bytes.fromhex(text[2:].zfill(16)))[0] if text.startswith("0x") else float(text)
    return constant(int.from_bytes(struct.pack(">f", value), "big"), width)


def compute(instruction: Instruction, logic: Logic, bits: Callable[[Operand], Bits], runs: Bits) -> Bits:
    """The float adder takes the predicate `runs` too, and stands still when its sum is not wanted."""
    opcode, predicate, text = instruction.opcode, "", instruction.text
    if opcode in ("icmp", "fcmp"):
        predicate, text = text.split(" ", 1)
    text, _, target = text.partition(" to ")
    operands = split_operands(text)
    values = [bits(Operand(kind or operands[0].type, value)) for kind, value in operands]

    match opcode, values:
        case "trunc" | "zext" | "bitcast", [value]:
            return cut(value, 0, type_width(instruction, target))
        case "sext", [value]:
            return logic.extend_sign(value, type_width(instruction, target))
        case "freeze", [value]:
            return value
        case "select", [condition, yes, no]:
            return logic.select(condition, yes, no)
        case "and" | "or" | "xor", [left, right]:
            return logic.bitwise(opcode, left, right)
        case "shl" | "lshr" | "ashr", [left, right]:
            return logic.shift(opcode, left, right)
        case "add", [left, right]:
            return logic.add(left, right)
        case "sub", [left, right]:
            return logic.pure("sub", width_of(left), left, right)
        case "mul", [left, right]:
            return logic.multiply(left, right)
        case "udiv" | "urem", [left, right] if (places := exact_log2(right)) is not None:
            return cut(left if opcode == "udiv" else cut(left, 0, places), places * (opcode == "udiv"), width_of(left))
        case "icmp", [left, right]:
            return logic.compare(predicate, left, right)
        case "fneg", [value]:
            return logic.bitwise("xor", value, _FLOAT_SIGN)
        case "fadd", [left, right]:
            return logic.pure("fadd", 32, left, right, runs)
        case "fsub", [left, right]:
            return logic.pure("fadd", 32, left, logic.bitwise("xor", right, _FLOAT_SIGN), runs)
        case "fcmp", [left, right] if predicate in _FLOAT_PREDICATES:
            order, holds = logic.pure("fcmp", 4, left, right), FALSE
            for bit in (bit for bit in range(4) if _FLOAT_PREDICATES[predicate] >> bit & 1):
                holds = logic.bitwise("or", holds, cut(order, bit, 1))
            return holds
    reasons = (reason for opcodes, reason in _REFUSED.items() if opcode in opcodes.split())
    raise instruction.refusal(next(reasons, f"the operation '{opcode} {predicate}' is not supported"))
