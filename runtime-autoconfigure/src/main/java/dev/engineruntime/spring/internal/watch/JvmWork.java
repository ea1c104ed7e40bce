package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.BackgroundWork;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Work that the engine has found by inspecting the JVM. It can tell more than {@link BackgroundWork} does. */
public interface JvmWork extends BackgroundWork {

    /** The threads whose hangs show in this entry, and so in no other. */
    default Collection<Long> threadIds() {
        return List.of();
    }

    /** How many of its threads or tasks have died, if it counts them. */
    default @Nullable Long failures() {
        return null;
    }

    /** The bean that holds it. If that is a module, the work may end whenever the module does not run. */
    default @Nullable String holder() {
        return null;
    }

    /** Whether other work that wants the same id gets it, whichever was found first. */
    default boolean yieldsItsId() {
        return true;
    }
}
