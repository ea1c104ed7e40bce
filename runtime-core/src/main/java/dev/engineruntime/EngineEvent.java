package dev.engineruntime;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the timeline. In Spring each is an application event: take it in an {@code @EventListener} method. It is
 * immutable.
 */
public interface EngineEvent {

    /** Counts from 1, without gaps. */
    long sequence();

    /** When it was decided, by the runtime's clock. */
    Instant at();

    /** In snake case, such as {@code module_failed}. Later releases may add types. */
    String type();

    /** The module that it is about, or {@code null} for the whole runtime. */
    @Nullable
    String moduleId();

    /** What happened, in words, with secrets masked. The wording may change between releases. */
    String message();

    /** The further fields of this type, as the {@code runtime-story} report has them, such as a plan's {@code scope}. */
    Map<String, Object> details();
}
