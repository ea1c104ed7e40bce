package dev.engineruntime.spring.internal.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * A child process and everything that it started. An orphan is no longer anyone's descendant, so on Linux the family
 * is also known by a variable that its members inherit.
 */
final class ProcessFamily {

    private static final String MARKER = "ENGINE_PROCESS_FAMILY";

    private final String token = UUID.randomUUID().toString();
    private final Set<ProcessHandle> members = new LinkedHashSet<>();

    Map<String, String> marker() {
        return Map.of(MARKER, token);
    }

    void include(ProcessHandle process) {
        members.add(process);
        // The id of a process that has ended may be another's by now.
        if (process.isAlive()) {
            process.descendants().forEach(members::add);
        }
    }

    void signal(Consumer<ProcessHandle> signal) {
        List.copyOf(members).forEach(this::include);
        if (Files.isReadable(Path.of("/proc/self/environ"))) {
            ProcessHandle.allProcesses().filter(this::isMarked).forEach(members::add);
        }
        members.forEach(signal);
    }

    // A zombie counts as alive but has no command. In a container without an init process, nobody ever reaps it.
    boolean anyAlive() {
        return members.stream()
                .anyMatch(member -> member.isAlive() && member.info().command().isPresent());
    }

    private boolean isMarked(ProcessHandle process) {
        try {
            return Files.readString(Path.of("/proc/" + process.pid() + "/environ"), StandardCharsets.ISO_8859_1)
                    .contains(MARKER + "=" + token);
        } catch (IOException goneOrForeign) {
            return false;
        }
    }
}
