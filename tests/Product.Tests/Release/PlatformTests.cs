using System.Diagnostics;
using PbnStac.Models.Text;
using PbnStac.Reports.Prose;

namespace PbnStac.Product.Tests.Release;

/// <summary>What other platforms and the container image need, as far as it can be shown on this one.</summary>
public sealed class PlatformTests
{
    [Theory]
    [InlineData(@"runs\myeloid", @"runs\myeloid", @"'runs\myeloid'")]
    [InlineData("A=1,B=0", "\"A=1,B=0\"", "A=1,B=0")]
    [InlineData("it's a run", "\"it's a run\"", @"'it'\''s a run'")]
    [InlineData(@"my runs\", @"""my runs\\""", @"'my runs\'")]
    [InlineData("a&\"b", "\"a&\"\"b\"", "'a&\"b'")]
    [InlineData("", "\"\"", "''")]
    public void A_suggested_argument_is_quoted_for_the_platform_s_shell(string argument, string onWindows, string elsewhere) =>
        Assert.Equal((onWindows, elsewhere), (Words.Quoted(argument, forWindows: true), Words.Quoted(argument, forWindows: false)));

    [Fact]
    public async Task A_file_that_another_program_has_open_is_replaced_when_it_lets_go()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("run.json", "old");
        Task writing;
        using (new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None))
        {
            writing = Task.Factory.StartNew(() => AtomicFile.Write(path, "new"), TaskCreationOptions.LongRunning);
            Thread.Sleep(300);
            Assert.False(writing.IsCompleted);
        }
        await writing;
        Assert.Equal("new", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("nothing", 0)]
    [InlineData("libgomp", 1)]
    public async Task The_image_s_check_names_a_library_that_is_lacking(string lacking, int code)
    {
        Repository.Program("ldd");
        using var folder = new ScratchFolder();
        foreach (string library in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native")))
            if (!Path.GetFileName(library).StartsWith(lacking, StringComparison.Ordinal))
                File.CreateSymbolicLink(folder.PathOf(Path.GetFileName(library)), library);

        Ran ran = await Tool.RunAsync(new ProcessStartInfo("sh", [Path.Combine(Repository.Root, "eng", "check-libraries.sh"), folder.Root]));
        Assert.Equal((code, code == 1), (ran.Code, ran.Error.Contains(lacking, StringComparison.Ordinal)));
    }
}
