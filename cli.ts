import { commandLine, setExitCode } from "./src/cli/host.ts";
import { main } from "./src/cli/main.ts";

setExitCode(await main(commandLine()));
