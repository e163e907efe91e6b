using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>An if-then-else gate. Its operands are nodes of the same <see cref="Circuit"/>.</summary>
internal readonly record struct Gate(int If, int Then, int Else);

/// <summary>A rule as straight-line if-then-else gates: the one form that simulation, trap spaces and the solver share.</summary>
/// <remarks>Node 0 is false and node 1 true; then come the parents, then the gates, each after its operands.</remarks>
internal sealed class Circuit(int[] parents, Gate[] gates, int output, bool isDiagram)
{
    public const int False = 0, True = 1, FirstParent = 2;

    // Three-valued logic keeps one bit for "can be off" and one for "can be on".
    public const byte CanBeOff = 1, CanBeOn = 2, CanBeEither = 3;

    private const int LargestOnStack = 1024;

    public int[] Parents { get; } = parents;

    public Gate[] Gates { get; } = gates;

    public int Output { get; } = output;

    public int FirstGate => FirstParent + Parents.Length;

    public int NodeCount => FirstGate + Gates.Length;

    /// <summary>Whether the rule just gives the gene's value.</summary>
    public bool IsCopyOf(int gene) => Gates.Length == 0 && Parents is [int only] && only == gene;

    /// <summary>Builds a circuit from only the gates and parents that <paramref name="output"/> needs.</summary>
    public static Circuit Trimmed(int[] parents, List<Gate> gates, int output, bool isDiagram)
    {
        int firstGate = FirstParent + parents.Length;
        var needed = new bool[firstGate + gates.Count];
        needed[False] = needed[True] = needed[output] = true;
        for (int i = gates.Count - 1; i >= 0; i--)
            if (needed[firstGate + i]) needed[gates[i].If] = needed[gates[i].Then] = needed[gates[i].Else] = true;

        var renamed = new int[needed.Length];
        for (int node = 0, next = 0; node < needed.Length; node++)
            if (needed[node]) renamed[node] = next++;
        return new(
            [.. parents.Where((_, i) => needed[FirstParent + i])],
            [.. gates.Where((_, i) => needed[firstGate + i]).Select(gate => new Gate(renamed[gate.If], renamed[gate.Then], renamed[gate.Else]))],
            renamed[output],
            isDiagram);
    }

    /// <summary>A gate for each distinct operation of the expression as it was written.</summary>
    public static Circuit FromExpression(Expression expression)
    {
        int[] parents = [.. expression.Mentions];
        var nodeOf = parents.Index().ToDictionary(parent => parent.Item, parent => FirstParent + parent.Index);
        var gates = new List<Gate>();
        var known = new Dictionary<Gate, int>();

        // Negation is carried beside the node, since a gate absorbs it for free.
        var result = expression.Fold<(int Node, bool Negated)>(g => (nodeOf[g], false),
            value => (value ? True : False, false), Not, (op, a, b) => op switch
        {
            Expression.And => And(a, b),
            Expression.Or => Not(And(Not(a), Not(b))),
            _ => (Add(a.Node, Add(b.Node, False, True), b.Node), a.Negated != b.Negated),
        });
        return Trimmed(parents, gates, result.Negated ? Add(result.Node, False, True) : result.Node, isDiagram: false);

        static (int, bool) Not((int Node, bool Negated) a) => (a.Node, !a.Negated);

        (int, bool) And((int Node, bool Negated) a, (int Node, bool Negated) b) => (a.Negated, b.Negated) switch
        {
            (false, false) => (Add(a.Node, b.Node, False), false),
            (true, false) => (Add(a.Node, False, b.Node), false),
            (false, true) => (Add(b.Node, False, a.Node), false),
            _ => (Add(a.Node, True, b.Node), true),
        };

        int Add(int condition, int then, int otherwise)
        {
            var gate = new Gate(condition, then, otherwise);
            if (known.TryAdd(gate, FirstParent + parents.Length + gates.Count)) gates.Add(gate);
            return known[gate];
        }
    }

    /// <summary>The rule with a subspace's values put in, which mentions only free genes. A decision diagram stays a reduced one.</summary>
    public Circuit Restrict(Pattern space)
    {
        if (Array.TrueForAll(Parents, parent => space.Free[parent])) return this;
        var renamed = new int[NodeCount];
        renamed[True] = True;
        for (int i = 0; i < Parents.Length; i++)
            renamed[FirstParent + i] = space[Parents[i]] switch { true => True, false => False, _ => FirstParent + i };

        var kept = new List<Gate>();
        var known = new Dictionary<Gate, int>();
        for (int i = 0; i < Gates.Length; i++)
            renamed[FirstGate + i] = Simplify(new Gate(renamed[Gates[i].If], renamed[Gates[i].Then], renamed[Gates[i].Else]));
        return Trimmed(Parents, kept, renamed[Output], isDiagram);

        int Simplify(Gate gate)
        {
            if (gate.If == True || gate.Then == gate.Else) return gate.Then;
            if (gate.If == False) return gate.Else;
            if (gate is { Then: True, Else: False }) return gate.If;
            if (known.TryAdd(gate, FirstGate + kept.Count)) kept.Add(gate);
            return known[gate];
        }
    }

    /// <summary>The states in which the rule is true, in a store in which each parent has a level.</summary>
    public int ToDiagram(Bdd bdd, Func<int, int> levelOf)
    {
        List<int> nodes = [Bdd.False, Bdd.True, .. Parents.Select(parent => bdd.Literal(levelOf(parent), on: true))];
        foreach (Gate gate in Gates) nodes.Add(bdd.IfThenElse(nodes[gate.If], nodes[gate.Then], nodes[gate.Else]));
        return nodes[Output];
    }

    public bool Evaluate(ReadOnlySpan<ulong> state)
    {
        if (!isDiagram) return Possible(state, []) == CanBeOn;
        int node = Output, firstGate = FirstGate;
        while (node >= firstGate)
        {
            Gate gate = Gates[node - firstGate];
            node = Bits.Get(state, Parents[gate.If - FirstParent]) ? gate.Then : gate.Else;
        }
        return node < FirstParent ? node == True : Bits.Get(state, Parents[node - FirstParent]);
    }

    /// <summary>The values that the rule takes over a subspace: exactly those for a decision diagram, otherwise at least those.</summary>
    /// <param name="values">The values of the held genes.</param>
    /// <param name="free">The free genes; empty for none.</param>
    public byte Possible(ReadOnlySpan<ulong> values, ReadOnlySpan<ulong> free)
    {
        Span<byte> nodes = NodeCount <= LargestOnStack ? stackalloc byte[NodeCount] : new byte[NodeCount];
        Possible(values, free, nodes);
        return nodes[Output];
    }

    /// <summary>The same for every node.</summary>
    public void Possible(ReadOnlySpan<ulong> values, ReadOnlySpan<ulong> free, Span<byte> nodes)
    {
        (nodes[False], nodes[True]) = (CanBeOff, CanBeOn);
        int next = FirstParent;
        foreach (int parent in Parents)
            nodes[next++] = !free.IsEmpty && Bits.Get(free, parent) ? CanBeEither : Bits.Get(values, parent) ? CanBeOn : CanBeOff;
        foreach (Gate gate in Gates)
            nodes[next++] = (byte)((-(nodes[gate.If] >> 1) & nodes[gate.Then]) | (-(nodes[gate.If] & 1) & nodes[gate.Else]));
    }
}
