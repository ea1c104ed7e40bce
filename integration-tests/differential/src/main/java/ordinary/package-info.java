/** Parts of applications that have never heard of the engine. A test picks some with {@code spring.main.sources}. */
@NullMarked
package ordinary;

import org.jspecify.annotations.NullMarked;
