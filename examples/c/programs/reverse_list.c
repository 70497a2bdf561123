#include <stdio.h>
#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};

int main(void) {
  struct node *head = NULL;
  for (int n = 1; n <= 4; n++) {
    struct node *node = malloc(sizeof *node);
    if (!node) return 1;
    *node = (struct node){n * n, head};
    head = node;
  }
  while (head) {
    struct node *next = head->next;
    printf("%d%s", head->value, next ? " " : "\n");
    free(head);
    head = next;
  }
  return 0;
}
