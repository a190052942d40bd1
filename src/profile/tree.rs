//! The tree of calls, with the cycles that were spent at each place in it.

use std::collections::BTreeMap;

use super::flame::Flame;
use super::{Row, Tally};
use crate::asm::Symbols;
use crate::machine::Cycles;

/// A program that has crashed can make new call chains for ever. Past this many, the caller pays.
const MOST_NODES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Routine {
    /// The firmware's, before the program's first CHIP-8 instruction.
    StartUp,
    Main,
    At(u16),
    /// Called by 0nnn.
    MachineCode(u16),
    Interrupt(u16),
    /// The call has been overwritten since it was made.
    Unknown,
}

/// The name of a kind of instruction: its pattern and its syntax, or an 1802 mnemonic alone.
pub(super) type Mnemonic = (&'static str, &'static str);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct NodeId(usize);

#[derive(Debug, Default)]
struct Node {
    callees: BTreeMap<Routine, NodeId>,
    opcodes: BTreeMap<Mnemonic, Tally>,
    calls: u64,
}

/// The root, at index 0, is no routine itself. A callee always comes after its caller.
#[derive(Debug)]
pub(super) struct Tree(Vec<Node>);

impl Routine {
    fn address(self) -> Option<u16> {
        match self {
            Self::At(address) | Self::MachineCode(address) | Self::Interrupt(address) => Some(address),
            Self::StartUp | Self::Main | Self::Unknown => None,
        }
    }

    pub(super) fn name(self, symbols: &Symbols) -> String {
        let at = |address| symbols.label_at(address).map_or_else(|| format!("{address:04X}"), str::to_owned);
        match self {
            Self::StartUp => "(start-up)".to_owned(),
            Self::Main => "(main)".to_owned(),
            Self::Unknown => "(unknown)".to_owned(),
            Self::At(address) => at(address),
            Self::MachineCode(address) => format!("{} (1802)", at(address)),
            Self::Interrupt(address) => format!("{} (interrupt)", at(address)),
        }
    }
}

pub(super) fn opcode_name((pattern, syntax): Mnemonic) -> String {
    format!("{pattern}  {syntax}").trim_end().to_owned()
}

impl Tree {
    pub(super) fn new() -> Self {
        Self(vec![Node::default()])
    }

    /// The node at the end of a chain of calls, outermost first.
    pub(super) fn find(&mut self, chain: impl IntoIterator<Item = Routine>) -> NodeId {
        chain.into_iter().fold(NodeId(0), |caller, routine| {
            let new = NodeId(self.0.len());
            let callees = &mut self.0[caller.0].callees;
            if let Some(&known) = callees.get(&routine) {
                return known;
            } else if new.0 >= MOST_NODES {
                return caller;
            }
            callees.insert(routine, new);
            self.0.push(Node::default());
            new
        })
    }

    pub(super) fn count_call(&mut self, node: NodeId) {
        self.0[node.0].calls += 1;
    }

    pub(super) fn charge(&mut self, node: NodeId, opcode: Mnemonic, tally: Tally) {
        *self.0[node.0].opcodes.entry(opcode).or_default() += tally;
    }

    pub(super) fn by_opcode(&self) -> Vec<Row> {
        let mut opcodes = BTreeMap::<Mnemonic, Tally>::new();
        for (&opcode, &tally) in self.0.iter().flat_map(|node| &node.opcodes) {
            *opcodes.entry(opcode).or_default() += tally;
        }
        opcodes.into_iter().map(|(opcode, tally)| Row::new(opcode_name(opcode), None, tally)).collect()
    }

    /// Each node's own cycles and those of all below it.
    fn inclusive(&self) -> Vec<Cycles> {
        let mut totals = vec![Cycles(0); self.0.len()];
        for (index, node) in self.0.iter().enumerate().rev() {
            let own = node.opcodes.values().map(|tally| tally.cycles.total());
            totals[index] = own.chain(node.callees.values().map(|id| totals[id.0])).fold(Cycles(0), |a, b| a + b);
        }
        totals
    }

    /// Visits callers before their callees, with the chain of calls that leads to each node.
    fn walk(&self, mut visit: impl FnMut(&[Routine], &Node, NodeId)) {
        let callees = |id: NodeId, depth| self.0[id.0].callees.iter().rev().map(move |(&by, &id)| (depth, by, id));
        let (mut chain, mut waiting) = (Vec::new(), callees(NodeId(0), 0).collect::<Vec<_>>());
        while let Some((depth, routine, id)) = waiting.pop() {
            chain.truncate(depth);
            chain.push(routine);
            visit(&chain, &self.0[id.0], id);
            waiting.extend(callees(id, depth + 1));
        }
    }

    pub(super) fn by_subroutine(&self, symbols: &Symbols) -> Vec<Row> {
        let (totals, mut routines) = (self.inclusive(), BTreeMap::<Routine, (Tally, Cycles)>::new());
        self.walk(|chain, node, id| {
            let Some((routine, callers)) = chain.split_last() else { return };
            let (own, inclusive) = routines.entry(*routine).or_default();
            own.count += node.calls;
            node.opcodes.values().for_each(|tally| own.cycles += tally.cycles);
            // A recursive call is within the outer one already.
            if !callers.contains(routine) {
                *inclusive += totals[id.0];
            }
        });
        let row = |(routine, (own, inclusive)): (Routine, (Tally, Cycles))| Row {
            inclusive: Some(inclusive),
            ..Row::new(routine.name(symbols), routine.address(), own)
        };
        routines.into_iter().filter(|(_, (_, inclusive))| inclusive.0 > 0).map(row).collect()
    }

    pub(super) fn flames(&self, symbols: &Symbols) -> Vec<Flame> {
        // Where the next box starts, at each depth.
        let (totals, mut edges, mut flames) = (self.inclusive(), vec![Cycles(0)], Vec::new());
        self.walk(|chain, node, id| {
            let Some((routine, callers)) = chain.split_last() else { return };
            let (depth, width) = (callers.len(), totals[id.0]);
            let mut left = edges[depth];
            flames.push(Flame { name: routine.name(symbols), depth, left, width, split: None });
            edges.truncate(depth);
            edges.push(left + width);
            for (&opcode, tally) in &node.opcodes {
                let (name, width) = (opcode_name(opcode), tally.cycles.total());
                flames.push(Flame { name, depth: depth + 1, left, width, split: Some(tally.cycles) });
                left += width;
            }
            edges.push(left);
        });
        flames
    }
}
