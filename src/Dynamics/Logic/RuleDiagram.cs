using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>Turns a rule into a reduced ordered decision diagram, which drops idle parents and makes three-valued logic exact.</summary>
/// <remarks>Diagram libraries cannot be stopped in the middle of an operation, and one rule from a user's file may need exponential space.</remarks>
internal sealed class RuleDiagram
{
    // The recursion is as deep as the rule has parents.
    private const int MostParents = 500;

    // A larger diagram is exact, but slower to evaluate than the rule as written. Short rules try only the order as written.
    private const int MostNodes = 20_000, ShortCode = 200;

    // The steps allowed for one order of the parents: more finds more diagrams, and makes hopeless rules slower to load.
    private const long WorkBase = 200_000, WorkPerOperator = 40;

    private readonly List<Gate> gates = [];
    private readonly Dictionary<Gate, int> unique = [];
    private readonly Dictionary<Gate, int> computed = [];
    private readonly int firstGate;
    private long workLeft;

    private RuleDiagram(int parents, long work) => (firstGate, workLeft) = (Circuit.FirstParent + parents, work);

    /// <summary>The diagram, or null when it is too large to be of use.</summary>
    public static Circuit? Build(Expression expression)
    {
        int[] asWritten = [.. expression.Mentions];
        if (asWritten.Length > MostParents) return null;
        if (expression.Code.Length <= ShortCode && Build(expression, asWritten) is { Gates.Length: <= ShortCode } small) return small;

        // Long rules are mostly the paths of a diagram written out, whose root is mentioned most often.
        var mentions = expression.Code.Where(op => op >= 0).CountBy(gene => gene).ToDictionary();
        Circuit? byMentions = Build(expression, [.. asWritten.Reverse().OrderBy(gene => mentions[gene])]);
        if (byMentions?.Gates.Length <= expression.Code.Length) return byMentions;
        return Build(expression, asWritten) ?? Build(expression, [.. asWritten.Order()]);
    }

    /// <summary>The diagram that tests the last of <paramref name="parents"/> first.</summary>
    private static Circuit? Build(Expression expression, int[] parents)
    {
        var nodeOf = parents.Index().ToDictionary(parent => parent.Item, parent => Circuit.FirstParent + parent.Index);
        var builder = new RuleDiagram(parents.Length, WorkBase + WorkPerOperator * expression.Code.Length);
        int output = expression.Fold(g => nodeOf[g], value => value ? Circuit.True : Circuit.False, builder.Not, (op, a, b) => op switch
        {
            Expression.And => builder.IfThenElse(a, b, Circuit.False),
            Expression.Or => builder.IfThenElse(a, Circuit.True, b),
            _ => builder.IfThenElse(a, builder.Not(b), b),
        });
        if (builder.workLeft < 0) return null;
        var diagram = Circuit.Trimmed(parents, builder.gates, output, isDiagram: true);
        return diagram.Gates.Length <= MostNodes ? diagram : null;
    }

    private int Not(int node) => IfThenElse(node, Circuit.False, Circuit.True);

    private int IfThenElse(int condition, int then, int otherwise)
    {
        if (condition == Circuit.True || then == otherwise) return then;
        if (condition == Circuit.False) return otherwise;
        if (then == Circuit.True && otherwise == Circuit.False) return condition;
        var call = new Gate(condition, then, otherwise);
        if (computed.TryGetValue(call, out int known)) return known;
        if (--workLeft < 0) return Circuit.False;

        // Later parents stand nearer the root, so in the order written, extending a chain of ANDs or ORs costs one node.
        int top = Math.Max(Top(condition), Math.Max(Top(then), Top(otherwise)));
        int high = IfThenElse(Given(condition, top, true), Given(then, top, true), Given(otherwise, top, true));
        int low = IfThenElse(Given(condition, top, false), Given(then, top, false), Given(otherwise, top, false));
        return computed[call] = Node(top, high, low);
    }

    private int Top(int node) => node < firstGate ? node : gates[node - firstGate].If;

    private int Given(int node, int parent, bool value)
    {
        if (Top(node) != parent) return node;
        if (node < firstGate) return value ? Circuit.True : Circuit.False;
        return value ? gates[node - firstGate].Then : gates[node - firstGate].Else;
    }

    private int Node(int parent, int high, int low)
    {
        if (high == low) return high;
        if (high == Circuit.True && low == Circuit.False) return parent;
        var gate = new Gate(parent, high, low);
        if (unique.TryAdd(gate, firstGate + gates.Count)) gates.Add(gate);
        return unique[gate];
    }
}
