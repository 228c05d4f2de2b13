using System.CommandLine;
using Bppc.Formats;
using Bppc.Host.Output;

namespace Bppc.Host.Input;

/// <summary>The FILE of a command, and the problems in it.</summary>
internal sealed class ProblemInput
{
    private readonly Argument<string> _file = new("FILE") { Description = "A problem file." };

    public ProblemInput(Command command) => command.Arguments.Add(_file);

    public string Path(Session session) => session.Get(_file);

    public IReadOnlyList<Problem> ReadAll(Session session) => ProblemFile.ReadAll(Path(session), new ReadOptions { Warn = Terminal.Warn });

    /// <summary>The problems of a command that needs traffic.</summary>
    public IReadOnlyList<Problem> ReadWithFlows(Session session)
    {
        var problems = ReadAll(session);
        return problems.All(problem => problem.Flows.Count > 0) ? problems : throw new InputException(
            $"{Path(session)}: \"flows\" is missing, and this command needs traffic. Add \"flows\": [{{\"from\": ..., \"to\": ..., \"rate\": ...}}], or use \"bppc solve\".");
    }
}
