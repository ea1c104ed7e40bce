package dev.engineruntime.spring.internal.process;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to start and stop a child process. */
public record ProcessSpec(
        List<String> command, @Nullable File directory, Map<String, String> environment, List<String> stopCommand) {

    Process launch(List<String> words, Map<String, String> marker) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(words).directory(directory).redirectErrorStream(true);
        String program = words.get(0);
        try {
            builder.environment().putAll(environment);
            builder.environment().putAll(marker);
        } catch (IllegalArgumentException invalid) {
            // The JDK's message would quote the value.
            throw new IOException("Cannot run '" + program + "': a variable in process.environment is not valid");
        }
        if (directory != null && !directory.isDirectory()) {
            throw new IOException(
                    "Cannot run '" + program + "': process.directory " + directory + " is not a directory");
        }
        if (program.contains(" ") && !new File(program).exists() && !new File(directory, program).exists()) {
            throw new IOException("Cannot run '" + program.substring(0, program.indexOf(' '))
                    + " ...': no shell splits the command, so write it as a list of the program and its arguments");
        }
        Process process = builder.start();
        process.getOutputStream().close();
        return process;
    }

    /** Leaves out the arguments and the environment, which may hold secrets. */
    @Override
    public String toString() {
        return command.get(0);
    }
}
