using static PbnStac.Product.Tests.Commands.Results;

namespace PbnStac.Product.Tests.Commands;

public sealed class BadInputTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("check")]
    [InlineData("attractors")]
    [InlineData("optimum")]
    [InlineData("train")]
    [InlineData("evaluate")]
    [InlineData("plan", "--to", "A1")]
    public async Task A_missing_file_is_named(string command, params string[] more) =>
        (await Tool.RunAsync([command, folder.PathOf("absent.bnet"), "--json", .. more])).AssertRefused("absent.bnet");

    [Theory]
    [InlineData("targets, factors\na, b\nb, a & (b |\n", "line 3")]
    [InlineData("targets, factors, probabilities\na, a, 0.5\na, !a, 0.3\n", "0.8")]
    [InlineData("", "is empty")]
    public async Task A_bad_model_is_refused_and_leaves_no_run(string text, string cause)
    {
        (await Tool.RunAsync("train", folder.Write("bad.bnet", text), "--out", folder.PathOf("run"))).AssertRefused("bad.bnet", cause);
        Assert.False(Path.Exists(folder.PathOf("run")));
    }

    [Theory]
    [InlineData("plan --to GATTA1=1", "nearest name is 'GATA1'")]
    [InlineData("plan --to A1 --forbid pu2", "nearest name is 'PU1'")]
    [InlineData("plan --to A1 --allow PU1,FOG", "nearest name is 'FOG1'")]
    [InlineData("plan --to A1 --avoid EKLFF=1", "nearest name is 'EKLF'")]
    [InlineData("attractors --set SLC=0", "nearest name is 'SCL'")]
    [InlineData("attractors --set PU1", "PU1")]
    [InlineData("attractors --show PU1,SLC", "nearest name is 'SCL'")]
    [InlineData("plan --from 11111111111 --to A1", "is in no attractor")]
    [InlineData("plan --to GATA1=1,PU1=1", "Nearest")]
    [InlineData("plan --to PU1=1 --set PU1=0", "contradicts")]
    [InlineData("plan --to A9", "A1 to A6")]
    [InlineData("plan --from A1", "--to")]
    [InlineData("plan --to A1 --max-flips 0", "--max-flips")]
    [InlineData("plan --to A1 --costs absent.csv", "absent.csv")]
    [InlineData("plan --to A1 --steps absent/steps.csv", "steps.csv")]
    [InlineData("attractors --time soon", "--time")]
    [InlineData("attractors --seed -1", "--seed")]
    [InlineData("attractors --threads", "--threads")]
    [InlineData("attractors --inputs maybe", "maybe")]
    [InlineData("attractors --bogus", "--bogus")]
    [InlineData("train --from A1", "--to")]
    [InlineData("train --reward shifted", "--preset paper")]
    [InlineData("train --setting hiden=8", "nearest name is 'hidden'")]
    [InlineData("train --setting discount=2", "discount")]
    [InlineData("train --setting hidden=wide", "hidden")]
    public async Task A_bad_argument_gives_one_message_and_exit_code_2(string arguments, string cause)
    {
        string[] words = arguments.Split(' ');
        (await Tool.RunAsync(new System.Diagnostics.ProcessStartInfo(Tool.Path,
            [words[0], Myeloid, .. words[1..]])
        { WorkingDirectory = folder.Root })).AssertRefused(cause);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public async Task Too_many_attractors_for_the_paper_s_method_are_refused_with_what_to_do()
    {
        string model = folder.Write("inputs.bnet", string.Concat(Enumerable.Range(0, 30).Select(i => $"in{i}, in{i}\n")));
        (await Tool.RunAsync("train", model, "--preset", "paper", "--out", folder.PathOf("run"))).AssertRefused("sampled pairs", "--inputs");
    }

    public void Dispose() => folder.Dispose();
}
