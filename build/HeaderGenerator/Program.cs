using System.Reflection;
using HeaderGenerator;

if (args.Length != 2)
{
    Console.Error.WriteLine("usage: HeaderGenerator <header to write> <ABI listing to write>");
    return 2;
}

Assembly native = Assembly.Load("MinNorm.Native");
Declarations declarations = new(native);
Header header = new(declarations, new Comments(native, Assembly.Load("MinNorm")), native.GetName().Version!);
File.WriteAllText(args[0], header.Text);
File.WriteAllLines(args[1], declarations.Listing());
return 0;
