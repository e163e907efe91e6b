using System.Runtime.CompilerServices;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>A store of reduced ordered binary decision diagrams, each named by the number of its root. Level 0 is tested first.</summary>
/// <remarks>Nothing is ever freed: a store serves one question, under a budget, and is then dropped. Not thread-safe.</remarks>
internal sealed class Bdd(Budget budget)
{
    public const int False = 0, True = 1;

    /// <summary>The level of <see cref="False"/> and <see cref="True"/>.</summary>
    public const int Bottom = int.MaxValue;

    /// <summary>The recursion is as deep as there are levels.</summary>
    public const int MostLevels = 1500;

    // With its tables a node takes 36 bytes, so a full store takes 600 MB.
    private const int FirstNodes = 1 << 7, MostNodes = 1 << 24;

    // Steps are handed to the budget in lots, which keeps the check off the hot path.
    private const int StepsPerLot = 64;

    private const int AndTag = 1, OrTag = 2, ExceptTag = 3, FirstFreeTag = 4;

    private Node[] nodes = NewNodes();
    private int[] buckets = new int[FirstNodes];
    private Memo[] cache = new Memo[FirstNodes];
    private int count = 2;
    private int nextTag = FirstFreeTag;
    private int steps;

    public int LevelOf(int node) => nodes[node].Level;

    /// <summary>The two halves of a set at a level that is not below its root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Low, int High) Split(int node, int level)
    {
        ref Node root = ref nodes[node];
        return root.Level == level ? (root.Low, root.High) : (node, node);
    }

    public int Literal(int level, bool on) => on ? Make(level, False, True) : Make(level, True, False);

    /// <summary>The node that tests a level above the roots of both halves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Make(int level, int low, int high)
    {
        if (low == high) return low;
        for (int node = buckets[Slot(level, low, high)]; node != 0; node = nodes[node].Next)
            if (nodes[node].Low == low && nodes[node].High == high && nodes[node].Level == level) return node;

        if (count == nodes.Length) Grow();
        ref int bucket = ref buckets[Slot(level, low, high)];
        nodes[count] = new Node(level, low, high, bucket);
        return bucket = count++;
    }

    public int Not(int a) => Except(True, a);

    public int And(int a, int b)
    {
        if (a > b) (a, b) = (b, a);
        return a == False ? False : a == True || a == b ? b : Apply(AndTag, a, b);
    }

    public int Or(int a, int b)
    {
        if (a > b) (a, b) = (b, a);
        return a == True ? True : a == False || a == b ? b : Apply(OrTag, a, b);
    }

    public int Except(int a, int b) => a == False || b == True || a == b ? False : b == False ? a : Apply(ExceptTag, a, b);

    public int IfThenElse(int condition, int then, int otherwise) => Or(And(condition, then), Except(otherwise, condition));

    /// <summary>The set with one level's value inverted in each member.</summary>
    public int Flip(int set, int level)
    {
        int top = LevelOf(set);
        if (top > level) return set;
        (int low, int high) = Split(set, top);
        if (top == level) return Make(top, high, low);

        // Negative tags are those of the levels.
        if (TryRecall(~level, set, 0, out int known)) return known;
        return Remember(~level, set, 0, Make(top, Flip(low, level), Flip(high, level)));
    }

    /// <summary>The first of some new tags, under which another class can cache its own operations.</summary>
    public int ReserveTags(int tags) => tags <= int.MaxValue - nextTag ? (nextTag += tags) - tags : throw new OverBudgetException();

    /// <summary>Looks an operation up in the cache. A miss is a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRecall(int tag, int a, int b, out int result)
    {
        ref Memo memo = ref cache[Slot(tag, a, b)];
        result = memo.Result;
        if (memo.A == a && memo.B == b && memo.Tag == tag) return true;
        if (++steps % StepsPerLot == 0) budget.Spend(StepsPerLot);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Remember(int tag, int a, int b, int result)
    {
        cache[Slot(tag, a, b)] = new Memo(tag, a, b, result);
        return result;
    }

    private static Node[] NewNodes()
    {
        var nodes = new Node[FirstNodes];
        nodes[False] = new Node(Bottom, False, False, 0);
        nodes[True] = new Node(Bottom, True, True, 0);
        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Apply(int tag, int a, int b)
    {
        if (TryRecall(tag, a, b, out int known)) return known;
        int level = Math.Min(LevelOf(a), LevelOf(b));
        (int aLow, int aHigh) = Split(a, level);
        (int bLow, int bHigh) = Split(b, level);
        int result = tag switch
        {
            OrTag => Make(level, Or(aLow, bLow), Or(aHigh, bHigh)),
            AndTag => Make(level, And(aLow, bLow), And(aHigh, bHigh)),
            _ => Make(level, Except(aLow, bLow), Except(aHigh, bHigh)),
        };
        return Remember(tag, a, b, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Slot(int a, int b, int c)
    {
        ulong hash = (uint)a * 0x9E3779B97F4A7C15 + (uint)b * 0xC2B2AE3D27D4EB4F + (uint)c * 0xD6E8FEB86659FD93;
        return (int)(hash >> 36) & (buckets.Length - 1);
    }

    private void Grow()
    {
        if (count == MostNodes) throw new OverBudgetException();
        Memo[] memos = cache;
        Array.Resize(ref nodes, 2 * count);
        buckets = new int[2 * count];
        cache = new Memo[2 * count];
        for (int node = 2; node < count; node++)
        {
            ref int bucket = ref buckets[Slot(nodes[node].Level, nodes[node].Low, nodes[node].High)];
            nodes[node].Next = bucket;
            bucket = node;
        }
        foreach (Memo memo in memos) Remember(memo.Tag, memo.A, memo.B, memo.Result);
    }

    /// <param name="Level">What it tests.</param>
    /// <param name="Low">Where that is off.</param>
    /// <param name="High">Where that is on.</param>
    /// <param name="Next">The next node with the same hash, or 0.</param>
    private record struct Node(int Level, int Low, int High, int Next);

    private readonly record struct Memo(int Tag, int A, int B, int Result);
}
