using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>A Branching Dueling Q-Network: one branch for each gene of a step, each choosing a gene and its value, or none.</summary>
/// <remarks>Its methods leave their tensors to the caller's <see cref="Torch.Scope"/>.</remarks>
internal abstract class Bdq : IDisposable
{
    /// <summary>Its value, the goal's, and whether they differ; see <see cref="Encode"/>.</summary>
    protected const int InputsPerGene = 3;

    private readonly List<Tensor> parameters = [];
    private readonly Rng rng;

    // For each choice: its gene, and whether it is ruled out where that gene is on, off or oscillating.
    private readonly Tensor geneOfChoice, barredIfOn, barredIfOff, barredIfFree;

    protected Bdq(DecisionProcess mdp, Device device, ulong seed)
    {
        Genes = mdp.Network.Size;
        Branches = mdp.MaxFlips;
        Device = device;
        rng = new Rng(seed);
        Actions = new ActionSpace(mdp);
        long[] genes = [.. Enumerable.Range(0, Actions.None).Select(Actions.GeneOf), 0];
        geneOfChoice = tensor(genes, device: device).DetachFromDisposeScope();
        barredIfOn = Barred(value: true);
        barredIfOff = Barred(value: false);
        barredIfFree = Barred(value: null);
    }

    public ActionSpace Actions { get; }

    public int Genes { get; }

    public int Branches { get; }

    public Device Device { get; }

    public IReadOnlyList<Tensor> Parameters => parameters;

    public static Bdq Create(DecisionProcess mdp, TrainingSettings settings, Device device)
    {
        using var scope = Torch.Scope();
        return settings.Preset == Preset.Paper ? new BilinearBdq(mdp, settings, device) : new ConditionedBdq(mdp, settings, device);
    }

    /// <summary>The input for the first rows: the state and the goal as ±1 with 0 for a free gene, and 2 where they differ.</summary>
    public Tensor Encode(Experience rows, int count, int state = Experience.State)
    {
        int width = InputsPerGene * Genes;
        var input = new float[count * width];
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<ulong> here = rows.PatternAt(row, state);
            ReadOnlySpan<ulong> goal = rows.PatternAt(row, Experience.Goal);
            Span<float> line = input.AsSpan(row * width, width);
            for (int gene = 0; gene < Genes; gene++)
            {
                int have = Experience.SignOf(here, gene);
                int want = Experience.SignOf(goal, gene);
                line[gene] = have;
                line[Genes + gene] = want;
                line[2 * Genes + gene] = (have * want) & 2; // Only -1 has that bit, and a branch here would be mispredicted.
            }
        }
        return tensor(input, [count, width], device: Device);
    }

    /// <summary>
    /// The value of every choice in every branch, [rows, branches, choices], where the earlier branches chose as in <paramref name="actions"/>.
    /// </summary>
    public abstract Tensor Values(Tensor input, Tensor actions);

    /// <summary>True for the choices that are ruled out, in the shape of <see cref="Values"/> or one that broadcasts to it.</summary>
    public abstract Tensor ActionMask(Tensor input, Tensor actions);

    /// <summary>The best allowed action in each row, [rows, branches].</summary>
    public abstract Tensor Greedy(Tensor input);

    /// <summary>The greedy actions for all rows, one after another.</summary>
    public int[] Act(Experience rows)
    {
        using var scope = Torch.Scope();
        using var noGrad = no_grad();
        Tensor actions = Greedy(Encode(rows, rows.Count));
        return actions.to_type(ScalarType.Int32).cpu().data<int>().ToArray();
    }

    public virtual void Dispose()
    {
        foreach (Tensor owned in parameters.Concat([geneOfChoice, barredIfOn, barredIfOff, barredIfFree])) owned.Dispose();
    }

    /// <summary>The choices that the limits rule out in each row's state, [rows, choices]; "none" is left open.</summary>
    protected Tensor Unusable(Tensor input)
    {
        Tensor signs = input.index_select(1, geneOfChoice);
        Tensor unlessOn = where(signs.lt(Torch.Zero), barredIfOff, barredIfFree);
        return where(signs.gt(Torch.Zero), barredIfOn, unlessOn);
    }

    /// <summary>Q = V + A - the mean of A over the branch's choices.</summary>
    protected static Tensor Dueling(Tensor value, Tensor advantages) =>
        advantages.Plus(value.unsqueeze(2).Minus(advantages.mean([2], keepdim: true)));

    /// <summary>A parameter drawn uniformly within 1 / sqrt(<paramref name="inputs"/>), from the run's own seed.</summary>
    protected Tensor Parameter(int inputs, params long[] shape)
    {
        var values = new float[shape.Aggregate((a, b) => a * b)];
        for (int i = 0; i < values.Length; i++) values[i] = (float)((2 * rng.Unit() - 1) / Math.Sqrt(inputs));
        Tensor parameter = Torch.Parameter(values, shape, Device);
        parameters.Add(parameter.DetachFromDisposeScope());
        return parameter;
    }

    protected Layer Dense(int inputs, int outputs) => new(Parameter(inputs, outputs, inputs), Parameter(inputs, outputs));

    private Tensor Barred(bool? value)
    {
        bool[] isBarred = [.. Enumerable.Range(0, Actions.None).Select(choice => !Actions.MayAllow(choice, value)), false];
        return tensor(isBarred, device: Device).DetachFromDisposeScope();
    }

    protected sealed record Layer(Tensor Weight, Tensor Bias)
    {
        public Tensor Apply(Tensor input) => nn.functional.linear(input, Weight, Bias);
    }
}
