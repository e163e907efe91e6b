using System.Runtime.CompilerServices;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>A gene's change: it inverts <paramref name="Level"/> in the states of <paramref name="Guard"/>.</summary>
internal readonly record struct Transition(int Level, int Guard);

/// <summary>Closes sets of states under some transitions, by saturation (Ciardo, Lüttgen and Siminiceanu).</summary>
/// <remarks>
/// A transition belongs to the highest level that it reads or writes. Each node is closed under the transitions of its own and lower
/// levels before its parent is, so diagrams stay near their final size, which those of a breadth-first search do not.
/// </remarks>
internal sealed class Saturation
{
    private const int AlreadyFlipped = -1;

    private readonly Bdd bdd;
    private readonly Transition[][] byTop;
    private readonly int firstTag;

    public Saturation(Bdd bdd, int levels, IEnumerable<Transition> transitions)
    {
        this.bdd = bdd;
        var grouped = transitions.Where(move => move.Guard != Bdd.False).ToLookup(move => Math.Min(move.Level, bdd.LevelOf(move.Guard)));
        byTop = [.. Enumerable.Range(0, levels).Select(level => grouped[level].ToArray())];
        firstTag = bdd.ReserveTags(levels * (levels + 2));
    }

    /// <summary>The set, and all that any number of transitions make of it.</summary>
    public int Close(int set) => Saturate(0, set);

    private int Saturate(int level, int set)
    {
        if (set is Bdd.False or Bdd.True) return set;
        int tag = Tag(level, flipped: byTop.Length);
        if (bdd.TryRecall(tag, set, 0, out int known)) return known;
        (int low, int high) = bdd.Split(set, level);
        return bdd.Remember(tag, set, 0, CloseLevel(level, Saturate(level + 1, low), Saturate(level + 1, high)));
    }

    /// <summary>Joins two saturated halves, and fires this level's transitions until nothing is added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CloseLevel(int level, int low, int high)
    {
        Transition[] moves = byTop[level];
        for (int next = 0, idle = 0; idle < moves.Length; next = next + 1 == moves.Length ? 0 : next + 1)
        {
            (int flipped, int guard) = moves[next];
            (int guardLow, int guardHigh) = bdd.Split(guard, level);
            (int, int) before = (low, high);
            if (flipped == level)
            {
                high = AddImage(high, level, low, guardLow, AlreadyFlipped);
                low = AddImage(low, level, high, guardHigh, AlreadyFlipped);
            }
            else
            {
                low = AddImage(low, level, low, guardLow, flipped);
                high = AddImage(high, level, high, guardHigh, flipped);
            }
            idle = (low, high) == before ? idle + 1 : 0;
        }
        return bdd.Make(level, low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddImage(int to, int level, int from, int guard, int flipped) =>
        to == Bdd.True ? to : bdd.Or(to, Fire(level + 1, from, guard, flipped));

    /// <summary>The saturated image of a saturated set under one transition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Fire(int level, int set, int guard, int flipped)
    {
        if (set == Bdd.False || guard == Bdd.False) return Bdd.False;
        if (guard == Bdd.True && (flipped == AlreadyFlipped || set == Bdd.True)) return set;
        int tag = Tag(level, flipped);
        if (bdd.TryRecall(tag, set, guard, out int known)) return known;

        (int setLow, int setHigh) = bdd.Split(set, level);
        (int guardLow, int guardHigh) = bdd.Split(guard, level);
        int below = flipped == level ? AlreadyFlipped : flipped;
        int fromLow = Fire(level + 1, setLow, guardLow, below);
        int fromHigh = Fire(level + 1, setHigh, guardHigh, below);
        int image = flipped == level ? CloseLevel(level, fromHigh, fromLow) : CloseLevel(level, fromLow, fromHigh);
        return bdd.Remember(tag, set, guard, image);
    }

    private int Tag(int level, int flipped) => firstTag + level * (byTop.Length + 2) + flipped + 1;
}
