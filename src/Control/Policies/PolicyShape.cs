using PbnStac.Control.Problems;

namespace PbnStac.Control.Policies;

/// <summary>The weight matrices of the policy network, in the order in which checkpoints hold them.</summary>
internal enum PolicyPart { First, FirstBias, Second, SecondBias, Chosen, Head, HeadBias, Value, ValueBias, OwnGates, SharedGates }

/// <summary>The size of the policy network, which is trained with libtorch and used without it.</summary>
/// <param name="Genes">The genes that it sees.</param>
/// <param name="Choices">The problem's <see cref="Switches"/>, and then "none".</param>
/// <param name="Hidden">The width of its two layers.</param>
internal sealed record PolicyShape(int Genes, int Choices, int Hidden)
{
    /// <summary>The input has a block for each: the gene's value, the target's, whether they differ, and the two <see cref="Hints"/>.</summary>
    public const int InputsPerGene = 5;

    /// <summary>The last so many blocks also go straight to the logit of the gene's own switch, each through a learnt gate.</summary>
    public const int Gates = 3;

    /// <summary>Multiplies the gates. Higher lets them learn faster than the layers, which matters in the first few hundred updates.</summary>
    public const float GateGain = 4;

    public static PolicyShape Of(Problem problem, int hidden) => new(problem.Network.Size, new Switches(problem).Count + 1, hidden);

    public int None => Choices - 1;

    public int Inputs => InputsPerGene * Genes;

    public int FirstGatedInput => (InputsPerGene - Gates) * Genes;

    /// <summary>A row for each input of the part, and a column for each output.</summary>
    public (int Rows, int Columns) SizeOf(PolicyPart part) => part switch
    {
        PolicyPart.First => (Inputs, Hidden),
        PolicyPart.Second => (Hidden, Hidden),
        PolicyPart.FirstBias or PolicyPart.SecondBias => (1, Hidden),
        PolicyPart.Chosen => (Choices, Hidden),
        PolicyPart.Head => (Hidden, Choices),
        PolicyPart.HeadBias => (1, Choices),
        PolicyPart.Value => (Hidden, 1),
        PolicyPart.ValueBias => (1, 1),
        PolicyPart.OwnGates => (Gates, Genes),
        _ => (Gates, 1),
    };

    /// <summary>Writes one gene's inputs. Values are 1 for on, -1 for off and 0 for a gene that oscillates.</summary>
    public void Encode(Span<float> input, int gene, int value, int wanted, bool isPlanned, bool isDue)
    {
        input[gene] = value;
        input[Genes + gene] = wanted;
        input[2 * Genes + gene] = (value * wanted >> 1) & 1; // Only -1 has that bit, and a branch here would be mispredicted.
        input[3 * Genes + gene] = isPlanned ? 1 : 0;
        input[4 * Genes + gene] = isDue ? 1 : 0;
    }
}
