package dev.engineruntime.spring.internal.signals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.Escalation;
import dev.engineruntime.internal.report.Event;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leaves the cause of a fatal failure where {@code kubectl describe pod} shows it. */
final class TerminationLog implements Consumer<Event> {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    // What Kubernetes keeps.
    private static final int MOST_BYTES = 4096;

    private final File file;
    private final boolean chosen;
    private boolean written;

    TerminationLog(@Nullable String configured) {
        this.file = new File(requireNonNullElse(configured, "/dev/termination-log"));
        this.chosen = configured != null;
    }

    boolean isWanted() {
        return chosen || file.exists();
    }

    @Override
    public void accept(Event event) {
        EventType type = event.kind();
        if (type == EventType.RUNTIME_FAILED
                || (type == EventType.ESCALATED && event.fields().get("escalation") == Escalation.SHUTDOWN)) {
            write(Text.oneLine(event.message()));
            written = true;
        } else if (written && (type == EventType.RUNTIME_STARTED || type == EventType.RUNTIME_RECOVERED)) {
            // A failure that was overcome must not pass for the reason of a later, ordinary exit.
            write("");
            written = false;
        }
    }

    private void write(String message) {
        ByteBuffer bytes = ByteBuffer.allocate(MOST_BYTES);
        UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE).encode(CharBuffer.wrap(message), bytes, true);
        try (OutputStream out = new FileOutputStream(file)) {
            out.write(bytes.array(), 0, bytes.position());
        } catch (IOException unwritable) {
            log.warn("Cannot write the termination log: {}", unwritable.getMessage());
        }
    }
}
