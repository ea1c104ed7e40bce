package dev.engineruntime.spring.internal.web;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.springframework.http.HttpMethod;

/**
 * Collects the path patterns of a router function from its description, so that none of its predicates runs. These are
 * the methods that the visitors of Spring MVC and of WebFlux have in common.
 */
public abstract class RouterPatterns {

    // The pattern for a predicate that does not test the path, and so may match any.
    private static final String ANY = "/**";

    private final List<String> found = new ArrayList<>();
    private final Deque<List<String>> prefixes = new ArrayDeque<>(List.of(List.of(ANY)));
    private final Deque<List<List<String>>> operands = new ArrayDeque<>();
    private boolean nesting;

    public final List<String> found() {
        return found;
    }

    protected final void enter(Runnable describePredicate) {
        prefixes.push(below(describePredicate, true));
    }

    protected final void leave() {
        prefixes.pop();
    }

    protected final void add(Runnable describePredicate) {
        found.addAll(below(describePredicate, false));
    }

    // Spring's own lookup shows its pattern only in its text, which is "pattern -> location".
    protected final void addResources(Object lookup) {
        if (lookup.getClass().getSimpleName().equals("PathResourceLookupFunction")) {
            add(() -> path(lookup.toString().replaceFirst("(?s) -> .*", "")));
        }
    }

    protected final void opaque() {
        path(ANY);
    }

    public final void path(String pattern) {
        operands.element().add(List.of(pattern));
    }

    public final void startAnd() {
        operands.push(new ArrayList<>());
    }

    public final void endAnd() {
        List<String> all = allOf(operands.pop());
        operands.element().add(all);
    }

    public final void startOr() {
        startAnd();
    }

    public final void endOr() {
        List<String> any = operands.pop().stream().flatMap(List::stream).toList();
        operands.element().add(any);
    }

    public final void startNegate() {
        startAnd();
    }

    public final void endNegate() {
        operands.pop();
        opaque();
    }

    public final void method(Set<HttpMethod> methods) {
        opaque();
    }

    public final void pathExtension(String extension) {
        opaque();
    }

    public final void header(String name, String value) {
        opaque();
    }

    public final void version(String version) {
        opaque();
    }

    public final void and() {}

    public final void or() {}

    public final void attributes(Map<String, Object> attributes) {}

    private List<String> below(Runnable describePredicate, boolean nested) {
        nesting = nested;
        startAnd();
        describePredicate.run();
        return combine(prefixes.element(), allOf(operands.pop()), RouterPatterns::append);
    }

    // Nested patterns are joined into one path. Those of a single route must all match, so the longest is kept.
    private List<String> allOf(List<List<String>> parts) {
        BinaryOperator<String> both = (left, right) -> {
            if (left.equals(ANY) || right.equals(ANY)) {
                return left.equals(ANY) ? right : left;
            }
            if (nesting) {
                return append(left, right);
            }
            return left.length() > right.length() ? left : right;
        };
        return parts.stream().reduce(List.of(ANY), (left, right) -> combine(left, right, both));
    }

    private static List<String> combine(List<String> lefts, List<String> rights, BinaryOperator<String> join) {
        return lefts.stream()
                .flatMap(left -> rights.stream().map(right -> join.apply(left, right)))
                .distinct()
                .toList();
    }

    private static String append(String prefix, String pattern) {
        return prefix.replaceFirst("/(\\*\\*)?$", "") + pattern;
    }
}
