package dev.engineruntime.spring.internal.work.jvm;

/**
 * An object that a bean holds.
 *
 * @param id the bean's name and the path of fields. The elements of one collection share theirs
 * @param owner the class of the nearest own object on that path
 * @param inCollection whether the path leads through a collection, whose elements may come and go with orders or connections
 */
record Held(String id, String bean, Class<?> owner, Object object, boolean inCollection) {}
