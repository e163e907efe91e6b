using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>Draws genes and their rules at once, by Walker's alias method, and writes out the steps that apply them.</summary>
internal sealed class RuleLottery
{
    /// <summary>The room that a tape needs beyond its last step.</summary>
    public const int Slack = 16;

    // A sweep is stretched by up to this much for the sake of the slowest rule. More is slower on every cell of such a model.
    private const double MostStretch = 256;

    private readonly Update[] updates;

    // The draws in a sweep, for each unit of probability.
    private readonly double stretch;

    // Slot i is drawn uniformly. It gives choices[2i] up to its threshold, and choices[2i + 1] above.
    private readonly uint[] thresholds;
    private readonly (int FirstStep, int Steps)[] choices;
    private readonly double[] heights;
    private readonly Stack<int> low = [], high = [];
    private int slots;

    public RuleLottery(Update[] updates)
    {
        this.updates = updates;
        thresholds = new uint[updates.Length];
        choices = new (int, int)[2 * updates.Length];
        heights = new double[updates.Length];
        if (updates.Length == 0) return;

        double rarest = updates.Min(update => update.Probability);
        double rarestWaitedFor = updates.Max(update => update.Probability) / MostStretch;
        stretch = 1 / Math.Max(rarest, rarestWaitedFor);
        HasRareRules = rarest < rarestWaitedFor;
        Admit(_ => true);
        DrawsPerFullSweep = DrawsPerSweep;
    }

    /// <summary>The draws in which even the slowest of the admitted rules is used about once.</summary>
    public int DrawsPerSweep { get; private set; }

    /// <summary>The same with every rule admitted.</summary>
    public int DrawsPerFullSweep { get; }

    /// <summary>Whether some rule is too rare for that, so that a quiet sweep says little.</summary>
    public bool HasRareRules { get; }

    public bool AdmitsAll => slots == updates.Length;

    /// <summary>From now on, only the rules of these genes are drawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit(Func<int, bool> isAdmitted)
    {
        double total = 0;
        slots = 0;
        foreach (Update update in updates)
        {
            if (!isAdmitted(update.Gene)) continue;
            choices[2 * slots] = choices[2 * slots + 1] = (update.FirstStep, update.Steps);
            thresholds[slots] = uint.MaxValue;
            total += heights[slots++] = update.Probability;
        }
        DrawsPerSweep = (int)Math.Ceiling(total * stretch);

        low.Clear();
        high.Clear();
        for (int slot = 0; slot < slots; slot++) ((heights[slot] *= slots / total) < 1 ? low : high).Push(slot);
        while (low.TryPop(out int filled) && high.TryPop(out int giver))
        {
            thresholds[filled] = (uint)(heights[filled] * uint.MaxValue);
            choices[2 * filled + 1] = choices[2 * giver];
            heights[giver] -= 1 - heights[filled];
            (heights[giver] < 1 ? low : high).Push(giver);
        }
    }

    /// <summary>
    /// Writes the numbers of the drawn rules' steps, and says how many they are. The tape must hold the longest rule so many times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(Rng rng, int draws, Span<int> tape)
    {
        ref int start = ref MemoryMarshal.GetReference(tape);
        ref uint threshold = ref MemoryMarshal.GetArrayDataReference(thresholds);
        ref (int FirstStep, int Steps) choice = ref MemoryMarshal.GetArrayDataReference(choices);
        int count = slots;
        nint length = 0;
        for (ulong seed = rng.Next(); draws > 0; draws--)
        {
            ulong bits = Rng.Mix(seed += Rng.Increment);
            nint slot = Rng.Scale((uint)(bits >> 32), count);
            nint isAlias = (nint)((ulong)(Unsafe.Add(ref threshold, slot) - (long)(uint)bits) >> 63);
            (int first, int steps) = Unsafe.Add(ref choice, 2 * slot + isAlias);

            // More numbers are written than most rules have, and then overwritten, so that the loop's end is easy to predict.
            int written = 0;
            do
            {
                Vector256<int> numbers = Vector256.Create(first + written) + Vector256<int>.Indices;
                numbers.StoreUnsafe(ref start, (nuint)(length + written));
                (numbers + Vector256.Create(Slack / 2)).StoreUnsafe(ref start, (nuint)(length + written + Slack / 2));
            }
            while ((written += Slack) < steps);
            length += steps;
        }
        return (int)length;
    }
}
