/* Writing a document back as YAML. */
#include "document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

static bool emit_scalar(yaml_emitter_t *emitter, const char *text, bool quoted) {
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)text, -1, 1, 1,
                                        quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                               : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit_node(yaml_emitter_t *emitter, const wlspic_case *input, const Node *node) {
    if (names_file(node))
        return emit_scalar(emitter, resolve_path(input, node->text).text, true);
    if (node->kind == NODE_SCALAR)
        return emit_scalar(emitter, node->text, node->quoted);
    bool is_map = node->kind == NODE_MAP;
    yaml_event_t event;
    if (is_map)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, node->flow ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                             node->flow ? YAML_FLOW_SEQUENCE_STYLE
                                                        : YAML_BLOCK_SEQUENCE_STYLE);
    bool ok = yaml_emitter_emit(emitter, &event);
    for (int i = 0; ok && i < node->count; i++)
        ok = (!is_map || emit_scalar(emitter, node->items[i]->key, false)) &&
             emit_node(emitter, input, node->items[i]);
    if (is_map)
        yaml_mapping_end_event_initialize(&event);
    else
        yaml_sequence_end_event_initialize(&event);
    return ok && yaml_emitter_emit(emitter, &event);
}

static bool emit_document(yaml_emitter_t *emitter, const wlspic_case *input) {
    yaml_event_t event;
    return yaml_emitter_open(emitter) &&
           yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
           yaml_emitter_emit(emitter, &event) && emit_node(emitter, input, input->root) &&
           yaml_document_end_event_initialize(&event, 1) && yaml_emitter_emit(emitter, &event) &&
           yaml_emitter_close(emitter);
}

wlspic_status wlspic_case_format(const wlspic_case *input, char **text, wlspic_error *error) {
    *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(text, &size);
    if (!stream)
        return out_of_memory(error);
    yaml_emitter_t emitter;
    bool ok = yaml_emitter_initialize(&emitter);
    if (ok) {
        yaml_emitter_set_output_file(&emitter, stream);
        yaml_emitter_set_unicode(&emitter, 1);
        yaml_emitter_set_width(&emitter, -1);
        ok = emit_document(&emitter, input);
        yaml_emitter_delete(&emitter);
    }
    if (fclose(stream) == 0 && ok)
        return WLSPIC_OK;
    free(*text);
    *text = NULL;
    return fail(error, WLSPIC_RESOURCE_FAILED,
                "cannot write the case as YAML: memory ran out, or the path '%s' is not UTF-8",
                input->folder);
}
