using System.Runtime.CompilerServices;
using PbnStac.Models;

namespace PbnStac.Learner;

/// <summary>Transitions as packed bits, one row each.</summary>
/// <param name="Genes">The size of the network.</param>
/// <param name="Branches">The choices in an action; <see cref="ActionSpace"/> says what they mean.</param>
/// <param name="Bits">In each row the state, the goal and the next state, each as its values and then its free genes.</param>
/// <param name="Choices">The actions.</param>
/// <param name="Rewards">The rewards.</param>
/// <param name="Discounts">What the next state's value counts for: 0 where the episode has terminated, but not where it was only cut off.</param>
/// <param name="Sets">The sets of genes that follow the three patterns in each row of bits.</param>
internal sealed record Experience(int Genes, int Branches, ulong[] Bits, int[] Choices, float[] Rewards, float[] Discounts, int Sets = 0)
{
    public const int State = 0, Goal = 1, Next = 2;

    private const int PatternsPerRow = 3;

    public int Count => Rewards.Length;

    private int WordsPerSet => NetworkState.WordCount(Genes);

    private int WordsPerPattern => 2 * WordsPerSet;

    public static int WordsPerRow(int genes, int sets) => (PatternsPerRow * 2 + sets) * NetworkState.WordCount(genes);

    public static Experience Empty(int genes, int branches, int rows, int sets = 0) =>
        new(genes, branches, new ulong[(long)rows * WordsPerRow(genes, sets)], new int[rows * branches], new float[rows], new float[rows], sets);

    /// <summary>1 for a gene that is on, -1 for one that is off, and 0 for a free one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SignOf(ReadOnlySpan<ulong> valuesThenFree, int gene)
    {
        int word = gene / 64;
        int isOn = (int)(valuesThenFree[word] >> gene & 1);
        int isFree = (int)(valuesThenFree[valuesThenFree.Length / 2 + word] >> gene & 1);
        return (1 - isFree) * (2 * isOn - 1);
    }

    /// <summary>The values and then the free genes of <see cref="State"/>, <see cref="Goal"/> or <see cref="Next"/>.</summary>
    public Span<ulong> PatternAt(int row, int which) => BitsAt(row).Slice(which * WordsPerPattern, WordsPerPattern);

    public Span<ulong> SetAt(int row, int which) => BitsAt(row).Slice(PatternsPerRow * WordsPerPattern + which * WordsPerSet, WordsPerSet);

    public Span<int> ActionAt(int row) => Choices.AsSpan(row * Branches, Branches);

    public void Put(int row, int which, Pattern pattern)
    {
        pattern.Values.Words.CopyTo(PatternAt(row, which));
        pattern.Free.Words.CopyTo(PatternAt(row, which)[WordsPerSet..]);
    }

    /// <summary>Stores rising switches as an action, with the unused branches last.</summary>
    public void PutAction(int row, ReadOnlySpan<int> switches, int none)
    {
        ActionAt(row).Fill(none);
        switches.CopyTo(ActionAt(row));
    }

    public void CopyRow(int row, Experience to, int toRow)
    {
        BitsAt(row).CopyTo(to.BitsAt(toRow));
        ActionAt(row).CopyTo(to.ActionAt(toRow));
        to.Rewards[toRow] = Rewards[row];
        to.Discounts[toRow] = Discounts[row];
    }

    public Experience First(int rows) => rows == Count
        ? this
        : new(Genes, Branches, Bits[..(rows * WordsPerRow(Genes, Sets))], Choices[..(rows * Branches)], Rewards[..rows], Discounts[..rows], Sets);

    private Span<ulong> BitsAt(int row) => Bits.AsSpan(row * WordsPerRow(Genes, Sets), WordsPerRow(Genes, Sets));
}
