using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>A bilinear layer on values of -1, 0 and 1: a linear layer on their outer product.</summary>
/// <remarks>
/// Across attractors, many genes are copies or opposites of each other. Their weights are added up first, which gives the same output and
/// gradients from a far smaller product: 14 by 14 on BN-30, in place of 30 by 30.
/// </remarks>
internal static class BilinearLayer
{
    /// <param name="left">[rows, genes].</param>
    /// <param name="right">[rows, genes].</param>
    /// <param name="weight">[outputs, genes * genes].</param>
    /// <param name="bias">[outputs].</param>
    public static Tensor Apply(Tensor left, Tensor right, Tensor weight, Tensor bias)
    {
        // On a GPU the whole product costs less than looking at the values would.
        if (left.device_type != DeviceType.CPU) return nn.functional.linear(OuterProduct(left, right), weight, bias);

        long genes = left.shape[1];
        var (leftLeaders, leftSigns) = GroupColumns(left);
        var (rightLeaders, rightSigns) = GroupColumns(right);
        Tensor merged = leftSigns.matmul(weight.view(-1, genes, genes).matmul(rightSigns.t()));
        Tensor products = OuterProduct(left.index_select(1, leftLeaders), right.index_select(1, rightLeaders));
        return nn.functional.linear(products, merged.flatten(1), bias);
    }

    private static Tensor OuterProduct(Tensor left, Tensor right) => left.unsqueeze(2).mul(right.unsqueeze(1)).flatten(1);

    /// <summary>The first column of each group, and [groups, genes] with 1 for its copies and -1 for its opposites.</summary>
    private static (Tensor Leaders, Tensor Signs) GroupColumns(Tensor values)
    {
        int rows = (int)values.shape[0], genes = (int)values.shape[1];
        Tensor columns = values.t().to_type(ScalarType.Int8).contiguous();
        byte[] same = columns.bytes.ToArray(), opposite = columns.neg().bytes.ToArray();
        bool Matches(int leader, byte[] side, int gene) => same.AsSpan(leader * rows, rows).SequenceEqual(side.AsSpan(gene * rows, rows));

        List<int> leaders = [];
        var signs = new float[genes * genes];
        for (int gene = 0; gene < genes; gene++)
        {
            int group = leaders.FindIndex(leader => Matches(leader, same, gene) || Matches(leader, opposite, gene));
            if (group < 0)
            {
                group = leaders.Count;
                leaders.Add(gene);
            }
            signs[group * genes + gene] = Matches(leaders[group], same, gene) ? 1 : -1;
        }
        return (tensor(leaders.ToArray(), ScalarType.Int64), tensor(signs[..(leaders.Count * genes)], [leaders.Count, genes]));
    }
}
