package dev.engineruntime.spring.internal.signals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.Escalation;
import dev.engineruntime.internal.host.LastResortCall;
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
final class TerminationLog implements Consumer<EngineEvent> {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    // What Kubernetes keeps.
    private static final int MOST_BYTES = 4096;

    private final File file;
    private final boolean chosen;
    private String failure = "";
    private String breakdown = "";
    private String lastResort = "";
    private String written = "";

    TerminationLog(@Nullable String configured) {
        this.file = new File(requireNonNullElse(configured, "/dev/termination-log"));
        this.chosen = configured != null;
    }

    boolean isWanted() {
        return chosen || file.exists();
    }

    @Override
    public void accept(EngineEvent event) {
        String type = event.type();
        if (type.equals("runtime_failed")
                || (type.equals("escalated")
                        && Escalation.SHUTDOWN.name().equals(event.details().get("escalation")))) {
            failureChanged(event.message());
        } else if (type.equals("runtime_started") || type.equals("runtime_recovered")) {
            // A failure that was overcome must not pass for the reason of a later, ordinary exit.
            failureChanged("");
        }
    }

    /** Takes what is wrong with the engine itself, or an empty text once it works again. */
    synchronized void breakdownChanged(String reason) {
        breakdown = reason;
        update();
    }

    /** Takes {@code null} when the call is withdrawn. */
    synchronized void lastResortChanged(@Nullable LastResortCall call) {
        lastResort = call == null ? "" : call.summary() + ": " + call.detail();
        update();
    }

    private synchronized void failureChanged(String reason) {
        failure = reason;
        update();
    }

    private void update() {
        String message = Text.oneLine(!lastResort.isEmpty() ? lastResort : breakdown.isEmpty() ? failure : breakdown);
        if (!message.equals(written)) {
            write(message);
            written = message;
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
